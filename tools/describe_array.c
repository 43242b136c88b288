#include "tools/describe.h"
#include "tools/problem.h"

void print_symmetry(const youden_symmetry *symmetry, uint32_t columns) {
    printf("  autotopism order  %s\n  column orbits    ", symmetry->autotopism_order);
    if (symmetry->column_orbits == 1 || symmetry->column_orbits == columns) {
        printf(symmetry->column_orbits == 1 ? " one: it is transitive on the columns\n"
                                            : " each column alone\n");
        return;
    }
    for (uint32_t first = 0; first < columns; first++) {
        for (uint32_t c = first; c < columns; c++) {
            if (symmetry->column_orbit[c] == first) {
                printf(c == first ? " {%u" : " %u", c);
            }
        }
        printf("%s", symmetry->column_orbit[first] == first ? "}" : "");
    }
    printf("\n");
}

json_t *json_symmetry(const youden_symmetry *symmetry, uint32_t columns) {
    json_t *orbits = json_array();
    size_t place[YOUDEN_MAX_ORDER] = {0};
    int failed = 0;
    for (uint32_t c = 0; c < columns; c++) {
        if (symmetry->column_orbit[c] == c) {
            place[c] = json_array_size(orbits);
            failed |= json_array_append_new(orbits, json_array());
        }
        json_t *orbit = json_array_get(orbits, place[symmetry->column_orbit[c]]);
        failed |= json_array_append_new(orbit, json_integer(c));
    }
    if (failed) {
        json_decref(orbits);
        return NULL;
    }
    return json_pack("{sssbso}", "autotopism_order", symmetry->autotopism_order,
                     "column_transitive", symmetry->column_orbits == 1, "column_orbits", orbits);
}

static json_t *json_parameter(bool holds, uint32_t value) {
    return holds ? json_integer(value) : json_null();
}

static youden_status add_entry(const youden_array *array, const youden_array_properties *has,
                               const youden_symmetry *symmetry, json_list *list,
                               youden_error *error) {
    json_t *entry =
        json_pack("{sssisisisosososos{sbsbsbsbsb}}", "kind", youden_array_kind_name(has->kind), "r",
                  (int)array->rows, "c", (int)array->columns, "v", (int)has->symbols, "e",
                  json_parameter(has->ta2, has->replication), "lambda_rr",
                  json_parameter(has->ta3 && array->rows > 1, has->lambda_rr), "lambda_cc",
                  json_parameter(has->ta4 && array->columns > 1, has->lambda_cc), "lambda_rc",
                  json_parameter(has->ta5, has->lambda_rc), "conditions", "ta1", has->ta1, "ta2",
                  has->ta2, "ta3", has->ta3, "ta4", has->ta4, "ta5", has->ta5);
    if (json_object_update_new(entry, json_symmetry(symmetry, array->columns))) {
        json_decref(entry);
        return NO_MEMORY(error);
    }
    return json_list_add(list, entry, error);
}

static void print_repeat(const text_table *table) {
    const youden_array *array = &table->array;
    const uint32_t width = array->columns;
    for (uint32_t cell = 0; cell < array->rows * width; cell++) {
        const uint32_t row = cell / width;
        const uint32_t column = cell % width;
        for (uint32_t i = 0; i < row + column; i++) {
            const uint32_t earlier = i < column ? row * width + i : (i - column) * width + column;
            if (array->cells[earlier] == array->cells[cell]) {
                printf("no: symbol %s is in row %u, column %u and in row %u, column %u\n",
                       table->names[array->cells[cell]], earlier / width, earlier % width, row,
                       column);
                return;
            }
        }
    }
}

static void print_sharing(const char *condition, const char *lines, bool any, bool holds,
                          uint32_t shared) {
    printf("  %-18s", condition);
    if (!any) {
        printf("yes: there are no %s\n", lines);
    } else if (holds) {
        printf("yes: any %s share %u symbol%s\n", lines, shared, plural(shared));
    } else {
        printf("no: the number of symbols that %s share varies\n", lines);
    }
}

static void print_facts(const text_table *table, const youden_array_properties *has) {
    static const char *const kinds[YOUDEN_ARRAY_KINDS] = {
        [YOUDEN_ARRAY_NONE] = "not a triple, double or sesqui array",
        [YOUDEN_ARRAY_TRIPLE] = "a triple array",
        [YOUDEN_ARRAY_DOUBLE] = "a proper double array",
        [YOUDEN_ARRAY_SESQUI] = "a proper sesqui array",
        [YOUDEN_ARRAY_SESQUI_T] = "the transpose of a proper sesqui array",
    };
    const youden_array *array = &table->array;
    printf(
        "A %u x %u array on %u symbol%s. It is %s.\n  kind              %s\n  TA1               ",
        array->rows, array->columns, has->symbols, plural(has->symbols), kinds[has->kind],
        youden_array_kind_name(has->kind));
    if (has->ta1) {
        printf("yes: no symbol repeats in a row or a column\n");
    } else {
        print_repeat(table);
    }
    if (has->ta2) {
        printf("  TA2               yes: each symbol occurs %u time%s\n", has->replication,
               plural(has->replication));
    } else {
        printf("  TA2               no: the symbols do not occur equally often\n");
    }
    print_sharing("TA3", "two rows", array->rows > 1, has->ta3, has->lambda_rr);
    print_sharing("TA4", "two columns", array->columns > 1, has->ta4, has->lambda_cc);
    print_sharing("TA5", has->ta5 ? "row and column" : "a row and a column", true, has->ta5,
                  has->lambda_rc);
}

youden_status describe_array(const text_table *table, json_list *list, youden_error *error) {
    youden_array_properties has;
    youden_symmetry symmetry;
    PASS(youden_array_check(&table->array, &has, error));
    PASS(youden_array_canonical(&table->array, NULL, &symmetry, error));
    if (list) {
        return add_entry(&table->array, &has, &symmetry, list, error);
    }
    print_facts(table, &has);
    print_symmetry(&symmetry, table->array.columns);
    return output_check(error);
}
