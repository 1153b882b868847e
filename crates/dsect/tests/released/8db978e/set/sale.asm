* A sale, as a made-up till writes it.
SALE     DSECT ,                   A sale
         PREFIX P=SAL
SALTYPE  DS    X                   Kind of record
SALCASH  EQU   1                   Cash
SALCARD  EQU   2                   Card
SALGIFT  EQU   3                   Voucher
SALFLAG  DS    X                   Flags
SALVOID  EQU   X'80'               Voided
SALTAXED EQU   X'40'               Taxed
SALMORE  DS    X                   More flags
SALMODE  DS    X                   Mode
SALSLOW  EQU   X'10'               Slow
SALFAST  EQU   X'20'               Fast
SALTILL  DS    CL4                 Till
SALSUM   DS    PL3                 Sum
SALDAY   DS    ZL3                 Day
SALIOFF  DS    H                   Offset of the items
SALRATE  DS    E                   Rate
SALILEN  DS    H                   Length of one
SALINUM  DS    H                   How many
SALNEXT  DS    A                   The next sale
SALWHEN  DS    XL16                When
SALLATE  EQU   SALMORE,X'20'       After hours
SALSIZE  EQU   *-SALE              Length
ITEM     DSECT ,                   An item
ITMCODE  DS    CL2                 Code
ITMCOUNT DS    H                   How many
         END
