*        A made-up SMF record: what each step of a job has used.
SMF200   DSECT
SMFLEN   DS    H                   Record length
SMFSEG   DS    H                   Segment descriptor
SMFFLG   DS    X                   System indicators
SMFRTY   DS    X                   Record type
SMFTME   DS    FL4                 Time, in hundredths of a second
SMFDTE   DS    PL4                 Date, as 0CYYDDDF
SMFSID   DS    CL4                 System
SMFJOB   DS    CL8                 Job name
SMFSOF   DS    FL4                 Offset of the step sections
SMFSLN   DS    H                   Length of one
SMFSON   DS    H                   How many there are
STEP     DSECT
STPNAME  DS    CL8                 Step name
STPCPU   DS    F                   CPU time, in milliseconds
STPDOF   DS    F                   Offset of its data set sections
STPDON   DS    H                   How many there are
DATASET  DSECT
DSDD     DS    CL8                 DD name
DSEXCP   DS    F                   Blocks read or written
