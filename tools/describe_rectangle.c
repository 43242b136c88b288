#include "tools/describe.h"
#include "tools/problem.h"

typedef struct rectangle_facts {
    uint32_t n;
    uint32_t k;
    youden_balance balance;
    youden_symmetry symmetry;
    youden_efficiency efficiency;
    youden_development development;
    bool self_conjugate;
    youden_array_kind derived[YOUDEN_MAX_ORDER];
} rectangle_facts;

static youden_status gather(const youden_rectangle *rectangle, rectangle_facts *facts,
                            youden_error *error) {
    facts->n = rectangle->columns;
    facts->k = rectangle->rows;
    PASS(youden_rectangle_balance(rectangle, &facts->balance, error));
    PASS(youden_rectangle_canonical(rectangle, NULL, &facts->symmetry, error));
    PASS(youden_rectangle_efficiency(rectangle, &facts->efficiency, error));
    PASS(youden_rectangle_development(rectangle, &facts->development, error));
    PASS(youden_rectangle_self_conjugate(rectangle, &facts->self_conjugate, error));
    return youden_rectangle_derived_kinds(rectangle, facts->derived, error);
}

static bool is_balanced(const rectangle_facts *facts) {
    return facts->balance.family == youden_balanced_family(facts->n, facts->k);
}

static youden_status add_entry(const rectangle_facts *facts, json_list *list, youden_error *error) {
    const youden_balance *balance = &facts->balance;
    json_t *sizes = json_array();
    json_t *derived = json_array();
    int failed = 0;
    for (uint32_t i = 0; i < balance->intersection_count; i++) {
        failed |= json_array_append_new(sizes, json_integer(balance->intersections[i]));
    }
    for (uint32_t c = 0; c < facts->n; c++) {
        const char *kind = youden_array_kind_name(facts->derived[c]);
        failed |= json_array_append_new(derived, json_string(kind));
    }
    const char *group = facts->development == YOUDEN_DEVELOPED_CYCLIC       ? "cyclic"
                        : facts->development == YOUDEN_DEVELOPED_NON_CYCLIC ? "non-cyclic"
                                                                            : NULL;
    json_t *entry =
        json_pack("{sisisssosbsbss?soso}", "n", (int)facts->n, "k", (int)facts->k, "kind",
                  youden_family_name(balance->family), "intersections", sizes, "connected",
                  balance->connected, "self_conjugate", facts->self_conjugate, "developed", group,
                  "derived", derived, "efficiency", json_efficiency(facts->efficiency));
    failed |= json_object_update_new(entry, json_symmetry(&facts->symmetry, facts->n));
    if (!is_balanced(facts)) {
        failed |= json_object_set_new(entry, "unbalanced_columns",
                                      json_pack("[ii]", (int)balance->unbalanced_columns[0],
                                                (int)balance->unbalanced_columns[1]));
    }
    if (failed) {
        json_decref(entry);
        return NO_MEMORY(error);
    }
    return json_list_add(list, entry, error);
}

static void print_shared_symbols(const text_table *table, const youden_balance *balance) {
    const youden_rectangle *rectangle = &table->array;
    const uint32_t *pair = balance->unbalanced_columns;
    uint8_t columns_holding[YOUDEN_MAX_ORDER] = {0};
    for (uint32_t r = 0; r < rectangle->rows; r++) {
        columns_holding[rectangle->cells[r * rectangle->columns + pair[0]]]++;
        columns_holding[rectangle->cells[r * rectangle->columns + pair[1]]]++;
    }
    printf("  Columns %u and %u share %u symbol%s", pair[0], pair[1],
           balance->unbalanced_intersection, plural(balance->unbalanced_intersection));
    const char *separator = " (";
    for (uint32_t symbol = 0; symbol < table->symbols; symbol++) {
        if (columns_holding[symbol] == 2) {
            printf("%s%s", separator, table->names[symbol]);
            separator = ", ";
        }
    }
    printf("%s", balance->unbalanced_intersection > 0 ? ")" : "");
}

static void print_verdict(const text_table *table, const rectangle_facts *facts) {
    const uint32_t n = facts->n;
    const uint32_t k = facts->k;
    const uint32_t lambda = n > 1 ? k * (k - 1) / (n - 1) : k;
    printf("A %u x %u ", k, n);
    if (facts->balance.family == YOUDEN_FAMILY_YOUDEN) {
        printf("Youden rectangle%s: any two columns share %u symbol%s.\n",
               k == n ? " and Latin square" : "", lambda, plural(lambda));
    } else if (facts->balance.family == YOUDEN_FAMILY_NEAR) {
        printf("near Youden rectangle: any two columns share %u or %u symbols.\n"
               "  It is not a Youden rectangle: none has this size, as lambda = %u/%u is not "
               "whole.\n",
               lambda, lambda + 1, k * (k - 1), n - 1);
    } else if (youden_balanced_family(n, k) == YOUDEN_FAMILY_YOUDEN) {
        printf("%sLatin rectangle. It is not a Youden rectangle.\n",
               facts->balance.family == YOUDEN_FAMILY_TRIPLE ? "triple-intersection " : "");
        print_shared_symbols(table, &facts->balance);
        printf(", where a Youden rectangle needs %u.\n", lambda);
    } else {
        printf("Latin rectangle. It is not a Youden rectangle, nor a near Youden rectangle.\n");
        print_shared_symbols(table, &facts->balance);
        printf(", where a near Youden rectangle needs %u or %u.\n", lambda, lambda + 1);
    }
}

static void print_derived(const rectangle_facts *facts) {
    printf("  derived arrays    ");
    const char *separator = "";
    for (youden_array_kind kind = YOUDEN_ARRAY_TRIPLE; kind < YOUDEN_ARRAY_KINDS; kind++) {
        uint32_t count = 0;
        for (uint32_t c = 0; c < facts->n; c++) {
            count += facts->derived[c] == kind;
        }
        if (count == 0) {
            continue;
        }
        printf("%s%s at %scolumn%s", separator, youden_array_kind_name(kind),
               count == facts->n ? "all " : "", plural(count));
        for (uint32_t c = 0; c < facts->n && count < facts->n; c++) {
            if (facts->derived[c] == kind) {
                printf(" %u", c);
            }
        }
        separator = "; ";
    }
    printf("%s\n", *separator ? "" : "no triple, double or sesqui array");
}

void print_efficiency(youden_efficiency efficiency) {
    printf("  efficiency        A %.4f, D %.4f, E %.4f\n", efficiency.a, efficiency.d,
           efficiency.e);
}

static void print_facts(const text_table *table, const rectangle_facts *facts) {
    print_verdict(table, facts);
    printf("  kind              %s\n  intersections    ",
           youden_family_name(facts->balance.family));
    for (uint32_t i = 0; i < facts->balance.intersection_count; i++) {
        printf("%s %u", i > 0 ? "," : "", facts->balance.intersections[i]);
    }
    printf("%s\n  connected         %s\n", facts->n == 1 ? " none" : "",
           facts->balance.connected ? "yes" : "no: some treatments cannot be compared");
    print_efficiency(facts->efficiency);
    print_symmetry(&facts->symmetry, facts->n);
    printf("  self-conjugate    %s\n  developed         ", facts->self_conjugate ? "yes" : "no");
    if (facts->development == YOUDEN_NOT_DEVELOPED) {
        printf("no\n");
    } else {
        printf("from a %s in a %scyclic group\n",
               facts->balance.family == YOUDEN_FAMILY_YOUDEN ? "difference set" : "column",
               facts->development == YOUDEN_DEVELOPED_CYCLIC ? "" : "non-");
    }
    print_derived(facts);
}

youden_status describe_rectangle(const text_table *table, json_list *list, youden_error *error) {
    rectangle_facts facts;
    PASS(gather(&table->array, &facts, error));
    if (list) {
        return add_entry(&facts, list, error);
    }
    print_facts(table, &facts);
    return output_check(error);
}
