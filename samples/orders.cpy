      * A file of two record types, 80 bytes each: an order, then its
      * lines.
       01  ORDER-RECORD.
           05  RECORD-TYPE             PIC X.
               88  IS-ORDER            VALUE 'O'.
               88  IS-LINE             VALUE 'L'.
           05  ORDER-NUMBER            PIC 9(9).
           05  ORDER-HEAD.
               10  CUSTOMER            PIC X(20).
               10  SHIP-CITY           PIC X(20).
               10  SHIP-STATE          PIC XX.
               10  SHIP-ZIP            PIC 9(5).
               10  ORDER-DATE          PIC 9(8).
               10  SHIP-DATE           PIC 9(8).
               10  LINE-COUNT          PIC 99.
               10  FILLER              PIC X(5).
           05  ORDER-LINE REDEFINES ORDER-HEAD.
               10  LINE-NUMBER         PIC S9(4) COMP.
               10  ITEM-NUMBER         PIC S9(9) COMP.
               10  ITEM-NAME           PIC X(30).
               10  QUANTITY            PIC S9(5) COMP-3.
               10  UNIT-PRICE          PIC S9(7)V99 COMP-3.
               10  AMOUNT              PIC S9(9)V99 COMP-3.
               10  FILLER              PIC X(20).
