* An order, as a made-up batch job keeps it.
ORDER    DSECT ,                   An order
         HEADER PREFIX=ORD
ORDCUST  DS    CL8                 Customer
ORDSTATE DS    X                   State
ORDPAID  EQU   X'80'               Paid for
ORDSENT  EQU   X'40'               Sent
ORDTOTAL DS    PL5                 Total, in cents
ORDLINES DS    H                   Number of lines
ORDLEN   EQU   *-ORDER             Length
         END
