; The entry point of a program that needs no C library.
        AREA    Start, CODE, READONLY
        IMPORT  play
        ENTRY
        BL      play
        SWI     &11
        END
