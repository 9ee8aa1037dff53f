/* Records for student.cpy, as they might have stood in 1980. */
#include "samples/generator/draw.h"
#include "samples/generator/ebcdic.h"

#define COURSE_SLOTS 5

static const struct major {
    const char *name;
    const char *college;
    const char *advisor;
} majors[] = {
    {"ACCOUNTING", "BUSINESS", "OFFICE OF BUSINESS ADVISING"},
    {"PSYCHOLOGY", "ARTS AND SCIENCES", "SOCIAL SCIENCE ADVISING"},
    {"COMPUTER SCIENCE", "ENGINEERING", "ENGINEERING ADVISING CENTER"},
    {"MARKETING", "BUSINESS", "OFFICE OF BUSINESS ADVISING"},
    {"BIOLOGY", "ARTS AND SCIENCES", "LIFE SCIENCE ADVISING"},
    {"CIVIL ENGINEERING", "ENGINEERING", "ENGINEERING ADVISING CENTER"},
    {"ELEMENTARY EDUCATION", "EDUCATION", "TEACHER TRAINING OFFICE"},
    {"HISTORY", "ARTS AND SCIENCES", "HUMANITIES ADVISING"},
};

static const struct course {
    const char *number;
    const char *name;
    int hours;
} courses[] = {
    {"ENG101", "ENGLISH COMPOSITION", 3},
    {"MTH121", "CALCULUS I", 4},
    {"PSY100", "GENERAL PSYCHOLOGY", 3},
    {"ECN201", "MICROECONOMICS", 3},
    {"CSC150", "COBOL PROGRAMMING", 3},
    {"HIS110", "WESTERN CIVILIZATION", 3},
    {"CHM111", "GENERAL CHEMISTRY", 5},
    {"ACC210", "COST ACCOUNTING", 3},
    {"STA220", "STATISTICS", 3},
    {"BIO105", "CELL BIOLOGY", 4},
    {"PHY201", "MECHANICS", 4},
    {"SPA102", "SPANISH II", 4},
    {"PED100", "SWIMMING", 1},
};

static void put_person(struct generator *generator, struct buffer *out)
{
    int days_old = 18 * 366 + (int)draw_skewed(generator, 12 * 365);
    struct tm birthday = calendar_day(3652 - days_old);

    generator->key += draw_between(generator, 1, 400);
    ebcdic_zoned(out, 10, 7600000000 + generator->key);
    draw_last_name(generator, out, 20);
    ebcdic_text(out, 20, draw_first_name(generator));
    draw_initial(generator, out);
    draw_street(generator, out, 20);
    draw_place(generator, out);
    ebcdic_zoned(out, 7, draw_between(generator, 2000000, 9999999));
    ebcdic_text(out, 1, draw_percent(generator, 50) ? "F" : "M");
    ebcdic_zoned(out, 2, 79 - birthday.tm_year);
    ebcdic_zoned(out, 2, birthday.tm_mon + 1);
    ebcdic_zoned(out, 2, birthday.tm_mday);
    ebcdic_zoned(out, 2, birthday.tm_year);
}

/* Returns the hours taken. */
static int put_courses(struct generator *generator, struct buffer *out)
{
    static const struct course none = {"", "", 0};
    int taken = COURSE_SLOTS - (int)draw_skewed(generator, 3);
    size_t next = draw_skewed(generator, COUNT_OF(courses));
    int hours = 0;

    for (int slot = 0; slot < COURSE_SLOTS; slot++) {
        const struct course *course = slot < taken ? &courses[next % COUNT_OF(courses)] : &none;

        ebcdic_text(out, 6, course->number);
        ebcdic_text(out, 20, course->name);
        ebcdic_zoned(out, 2, course->hours);
        ebcdic_text(out, 1, slot >= taken ? "" : draw_percent(generator, 10) ? "Y" : "N");
        ebcdic_zoned(out, 3, slot >= taken ? 0 : 400 - draw_skewed(generator, 10) * 100 / 3);
        next += draw_between(generator, 1, 3);
        hours += course->hours;
    }
    return hours;
}

static void put_balances(struct generator *generator, struct buffer *out, int hours)
{
    const int charges[] = {62500, 4800 * hours, 8750, 25 * draw_between(generator, 1, 400)};
    int total = 0;

    for (size_t i = 0; i < COUNT_OF(charges); i++) {
        int owed = draw_percent(generator, 60) ? charges[i] : 0;

        ebcdic_zoned(out, 7, owed);
        total += owed;
    }
    ebcdic_zoned(out, 7, total);
}

static void put_student(struct generator *generator, struct buffer *out)
{
    const struct major *major = &majors[draw_skewed(generator, COUNT_OF(majors))];

    put_person(generator, out);
    ebcdic_text(out, 20, major->college);
    ebcdic_text(out, 20, major->name);
    ebcdic_text(out, 30, major->advisor);
    ebcdic_zoned(out, 3, draw_between(generator, 0, 130));
    ebcdic_zoned(out, 5, 4000 - draw_skewed(generator, 2500));
    put_balances(generator, out, put_courses(generator, out));
}

const struct sample student_sample = {"student", 387, put_student};
