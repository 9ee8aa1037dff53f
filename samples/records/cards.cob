      * Keeps time cards compressed in a variable-length file, and
      * reads them back.
      *
      *     cobc -x -fstatic-call cards.cob -lcobz
      *     ./cards MODEL CARDS PACKED RESTORED
       IDENTIFICATION DIVISION.
       PROGRAM-ID. CARDS.

       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT CARD-FILE ASSIGN TO CARD-PATH
               ORGANIZATION IS SEQUENTIAL.
           SELECT PACKED-FILE ASSIGN TO PACKED-PATH
               ORGANIZATION IS SEQUENTIAL.

       DATA DIVISION.
       FILE SECTION.
       FD  CARD-FILE.
       01  CARD                    PIC X(69).

      * A coded record is at most 2 bytes longer than the record.
       FD  PACKED-FILE
           RECORD IS VARYING FROM 2 TO 71 DEPENDING ON PACKED-SIZE.
       01  PACKED-CARD             PIC X(71).

       WORKING-STORAGE SECTION.
       01  MODEL-PATH              PIC X(1024).
       01  CARD-PATH               PIC X(1024).
       01  PACKED-PATH             PIC X(1024).
       01  END-FLAG                PIC X.
           88  AT-THE-END          VALUE "Y" FALSE "N".

      * On Unix a size_t is a C unsigned long.
       01  CODEC                   USAGE POINTER.
       01  CARD-ROOM               BINARY-C-LONG UNSIGNED VALUE 69.
       01  PACKED-ROOM             BINARY-C-LONG UNSIGNED VALUE 71.
       01  CARD-SIZE               BINARY-C-LONG UNSIGNED.
       01  PACKED-SIZE             BINARY-C-LONG UNSIGNED.
       01  COBZ-STATUS             BINARY-LONG.
       01  COBZ-ERROR.
           05  FILLER              BINARY-LONG.
           05  COBZ-MESSAGE        PIC X(508).
       01  SHOWN-MESSAGE           PIC X(508).

       PROCEDURE DIVISION.
           ACCEPT MODEL-PATH FROM ARGUMENT-VALUE
           ACCEPT CARD-PATH FROM ARGUMENT-VALUE
           ACCEPT PACKED-PATH FROM ARGUMENT-VALUE
           CALL "cobz_codec_load" USING
               BY CONTENT FUNCTION CONCATENATE(
                   FUNCTION TRIM(MODEL-PATH), X"00")
               BY REFERENCE COBZ-ERROR
               RETURNING CODEC
           IF CODEC = NULL
               PERFORM GIVE-UP
           END-IF
           PERFORM PACK-CARDS
           ACCEPT CARD-PATH FROM ARGUMENT-VALUE
           PERFORM UNPACK-CARDS
           CALL "cobz_codec_free" USING BY VALUE CODEC
               RETURNING OMITTED
           STOP RUN RETURNING 0.

       PACK-CARDS.
           OPEN INPUT CARD-FILE OUTPUT PACKED-FILE
           SET AT-THE-END TO FALSE
           PERFORM UNTIL AT-THE-END
               READ CARD-FILE
                   AT END SET AT-THE-END TO TRUE
                   NOT AT END PERFORM PACK-CARD
               END-READ
           END-PERFORM
           CLOSE CARD-FILE PACKED-FILE.

       PACK-CARD.
           CALL "cobz_encode_record" USING
               BY VALUE CODEC
               BY REFERENCE CARD BY VALUE SIZE AUTO CARD-ROOM
               BY REFERENCE PACKED-CARD BY VALUE SIZE AUTO PACKED-ROOM
               BY REFERENCE PACKED-SIZE COBZ-ERROR
               RETURNING COBZ-STATUS
           IF COBZ-STATUS NOT = 0
               PERFORM GIVE-UP
           END-IF
           WRITE PACKED-CARD.

       UNPACK-CARDS.
           OPEN INPUT PACKED-FILE OUTPUT CARD-FILE
           SET AT-THE-END TO FALSE
           PERFORM UNTIL AT-THE-END
               READ PACKED-FILE
                   AT END SET AT-THE-END TO TRUE
                   NOT AT END PERFORM UNPACK-CARD
               END-READ
           END-PERFORM
           CLOSE CARD-FILE PACKED-FILE.

       UNPACK-CARD.
           CALL "cobz_decode_record" USING
               BY VALUE CODEC
               BY REFERENCE PACKED-CARD BY VALUE SIZE AUTO PACKED-SIZE
               BY REFERENCE CARD BY VALUE SIZE AUTO CARD-ROOM
               BY REFERENCE CARD-SIZE COBZ-ERROR
               RETURNING COBZ-STATUS
           IF COBZ-STATUS NOT = 0
               PERFORM GIVE-UP
           END-IF
           WRITE CARD.

       GIVE-UP.
           UNSTRING COBZ-MESSAGE DELIMITED BY X"00" INTO SHOWN-MESSAGE
           DISPLAY "cards: " FUNCTION TRIM(SHOWN-MESSAGE) UPON SYSERR
           STOP RUN RETURNING 1.
