/* Records for loan.cpy, sorted by loan number. */
#include "samples/generator/draw.h"
#include "samples/generator/ebcdic.h"

#define PAYMENT_SLOTS 6
#define EXTRACT_DAY 19904 /* 30 June 2024 */

static const struct product {
    const char *code;
    int years;
    int most_hundreds; /* of dollars */
    int least_rate;    /* in thousandths of a percent */
} products[] = {
    {"AUTO", 5, 700, 4250},   {"PERS", 3, 300, 8500},   {"MTG3", 30, 9000, 2875},
    {"STUD", 10, 1200, 3750}, {"MTG1", 15, 6000, 2500}, {"BOAT", 7, 1500, 6000},
};

/* Amounts are in cents. */
struct loan {
    const struct product *product;
    int opened;
    int months_paid;
    int rate;
    int64_t principal;
    bool closed;
    bool late;
};

static int day_of_payment(const struct loan *loan, int month)
{
    return loan->opened + month * 1461 / 48;
}

static struct loan draw_loan(struct generator *generator)
{
    const struct product *product = &products[draw_skewed(generator, COUNT_OF(products))];
    int age = 1 + (int)draw_skewed(generator, 12 * 365);
    struct loan loan = {product, EXTRACT_DAY - age, .months_paid = age * 48 / 1461};

    loan.rate = product->least_rate + 125 * (int)draw_skewed(generator, 40);
    loan.principal = (int64_t)10000 * (10 + draw_skewed(generator, product->most_hundreds));
    loan.closed = loan.months_paid >= 12 * product->years;
    loan.late = !loan.closed && draw_percent(generator, 6);
    if (loan.closed)
        loan.months_paid = 12 * product->years;
    return loan;
}

static void put_signer(struct generator *generator, struct buffer *out, const struct loan *loan)
{
    draw_last_name(generator, out, 20);
    ebcdic_text(out, 15, draw_first_name(generator));
    ebcdic_zoned(out, 8, calendar_yyyymmdd(loan->opened - draw_between(generator, 7000, 25000)));
}

static void put_terms(struct generator *generator, struct buffer *out, const struct loan *loan)
{
    int term = 12 * loan->product->years;
    uint32_t maturity = calendar_yyyymmdd(day_of_payment(loan, term));

    ebcdic_zoned(out, 8, calendar_yyyymmdd(loan->opened - (int)draw_skewed(generator, 45)));
    ebcdic_zoned(out, 8, calendar_yyyymmdd(loan->opened));
    ebcdic_zoned(out, 8, maturity);
    ebcdic_zoned(out, 8, loan->closed ? maturity : 0);
    ebcdic_packed(out, 2, term);
    ebcdic_packed(out, 3, loan->rate);
    ebcdic_packed(out, 6, loan->principal);
    ebcdic_packed(out, 6, loan->principal * (term - loan->months_paid) / term);
    ebcdic_signed_zoned(out, 7, loan->late ? -2500 * draw_between(generator, 1, 6) : 0);
}

/* The latest first, with dates as YYYYDDD. A closed loan keeps none. */
static void put_payments(struct generator *generator, struct buffer *out, const struct loan *loan)
{
    int count = loan->closed ? 0 : (int)min_size(loan->months_paid, PAYMENT_SLOTS);
    int64_t due =
        loan->principal / 12 / loan->product->years + loan->principal * loan->rate / 2400000;

    ebcdic_zoned(out, 1, count);
    for (int slot = 0; slot < PAYMENT_SLOTS; slot++) {
        int early = (int)draw_skewed(generator, 6);
        struct tm paid = calendar_day(day_of_payment(loan, loan->months_paid - slot) - early);
        int extra = draw_percent(generator, 8) ? 5000 * draw_between(generator, 1, 10) : 0;

        ebcdic_packed(out, 4, slot < count ? (paid.tm_year + 1900) * 1000 + paid.tm_yday + 1 : 0);
        ebcdic_packed(out, 5, slot < count ? due + extra : 0);
    }
}

static void put_loan(struct generator *generator, struct buffer *out)
{
    struct loan loan = draw_loan(generator);
    struct tm updated = calendar_day(day_of_payment(&loan, loan.months_paid));
    char updated_text[16];

    generator->key += 1 + draw_skewed(generator, 20);
    ebcdic_zoned(out, 10, 4100000000 + generator->key);
    ebcdic_binary(out, 2, 101 + draw_skewed(generator, 250));
    ebcdic_text(out, 4, loan.product->code);
    ebcdic_text(out, 1, loan.closed ? "C" : loan.late ? "L" : "O");
    put_signer(generator, out, &loan);
    draw_street(generator, out, 30);
    draw_place(generator, out);
    if (draw_percent(generator, 20))
        put_signer(generator, out, &loan);
    else
        ebcdic_text(out, 43, "");
    put_terms(generator, out, &loan);
    put_payments(generator, out, &loan);
    strftime(updated_text, sizeof updated_text, "%Y-%m-%d", &updated);
    ebcdic_text(out, 10, updated_text);
    ebcdic_text(out, 19, "");
}

const struct sample loan_sample = {"loan", 300, put_loan};
