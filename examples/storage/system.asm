*        Made-up control blocks, in the manner of MVS.
SYSTEM   DSECT                     The system
SYSEYE   DC    CL4'SYS'            Eye-catcher
SYSTASK  DS    A                   The first task
TASKPFX  DSECT                     A task
TSKSAVE  DS    F                   Saved by the dispatcher
TSKSPARE DS    F                   Reserved
TASK     EQU   *                   Pointers lead here
TSKEYE   DC    CL4'TASK'           Eye-catcher
TSKNEXT  DS    A                   The next task, or zero
TSKNAME  DS    CL8                 Program
