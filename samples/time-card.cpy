      * The time card of Lyons (1980), figure 3: 69 bytes.
      * The paper prints PAY-RATE as 9(8)V9, but its record length and
      * its rate of $7.50 both need two decimals.
       01  TIME-CARD.
           02  SOCIAL-SECURITY         PICTURE 9(9).
           02  FIRST-NAME              PICTURE A(20).
           02  MIDDLE-INIT             PICTURE A.
           02  LAST-NAME               PICTURE A(20).
           02  DEPT-NO                 PICTURE 9(5).
           02  HOURLY-CODE             PICTURE 9.
               88  SALARIED            VALUE 0.
               88  HOURLY              VALUE 1.
           02  HOURS                   PICTURE 99V9.
           02  PAY-RATE                PICTURE 9(8)V99.
