      * A bank's loan master: 300 bytes, with packed amounts, dates that
      * follow from one another, and groups that are often empty.
       01  LOAN-MASTER.
           05  LOAN-NUMBER             PIC 9(10).
           05  BRANCH                  PIC S9(4) COMP.
           05  PRODUCT                 PIC X(4).
           05  LOAN-STATUS             PIC X.
               88  LOAN-OPEN           VALUE 'O'.
               88  LOAN-LATE           VALUE 'L'.
               88  LOAN-CLOSED         VALUE 'C'.
           05  BORROWER.
               10  LAST-NAME           PIC X(20).
               10  FIRST-NAME          PIC X(15).
               10  BIRTH-DATE          PIC 9(8).
               10  STREET              PIC X(30).
               10  CITY                PIC X(20).
               10  STATE               PIC XX.
               10  ZIP                 PIC 9(5).
           05  CO-SIGNER.
               10  CO-LAST-NAME        PIC X(20).
               10  CO-FIRST-NAME       PIC X(15).
               10  CO-BIRTH-DATE       PIC X(8).
           05  APPLIED-DATE            PIC 9(8).
           05  OPENED-DATE             PIC 9(8).
           05  MATURITY-DATE           PIC 9(8).
           05  CLOSED-DATE             PIC 9(8).
           05  TERM-MONTHS             PIC S9(3) COMP-3.
           05  RATE                    PIC S99V999 COMP-3.
           05  PRINCIPAL               PIC S9(9)V99 COMP-3.
           05  BALANCE                 PIC S9(9)V99 COMP-3.
           05  LATE-FEES               PIC S9(5)V99.
           05  PAYMENT-COUNT           PIC 9.
           05  PAYMENT OCCURS 6 TIMES.
               10  PAID-DATE           PIC S9(7) COMP-3.
               10  PAID-AMOUNT         PIC S9(7)V99 COMP-3.
           05  UPDATED-DATE            PIC X(10).
           05  FILLER                  PIC X(19).
