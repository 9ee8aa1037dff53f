      * The student record of Lyons (1980), figure 5: 387 bytes.
      * The pictures of SEX, MAJOR and four balances are lost in the
      * paper's scan; these add up to its record length.
       01  MASTER-RECORD.
           02  STUDENT-NO              PICTURE X(10).
           02  LAST-NAME               PICTURE X(20).
           02  FIRST-NAME              PICTURE X(20).
           02  INIT                    PICTURE X.
           02  STREET                  PICTURE X(20).
           02  CITY                    PICTURE X(20).
           02  STATE                   PICTURE XX.
           02  ZIP                     PICTURE X(5).
           02  PHONE                   PICTURE X(7).
           02  SEX                     PICTURE X.
           02  AGE                     PICTURE 99.
           02  BIRTHDAY.
               03  MM                  PICTURE 99.
               03  DD                  PICTURE 99.
               03  YY                  PICTURE 99.
           02  COLLEGE                 PICTURE X(20).
           02  MAJOR                   PICTURE X(20).
           02  ADVISOR                 PICTURE X(30).
           02  CREDITS                 PICTURE 999.
           02  AVERAGE                 PICTURE 99V999.
           02  COURSE OCCURS 5 TIMES.
               03  NUMBR               PICTURE X(6).
               03  NAME                PICTURE X(20).
               03  HOURS               PICTURE 99.
               03  P-F                 PICTURE X.
               03  GRADE               PICTURE 9V99.
           02  ROOM-BAL                PICTURE 99999V99.
           02  TUITION-BAL             PICTURE 99999V99.
           02  FEE-BAL                 PICTURE 99999V99.
           02  OTHER-BAL               PICTURE 99999V99.
           02  TOTAL-BAL               PICTURE 99999V99.
