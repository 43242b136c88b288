# From the summary of an analysed job, and its triple arrays in $triples, the figures that the
# paper prints: a line each of family, n, k, name and value.
def most(kind; among): [.mixes[].columns | select(among) | kind] | max // 0;

. as $job
| ({classes, labelled, self_conjugate, species} | to_entries[] | [.key, .value]),
  (.autotopism_orders | to_entries[] | ["order_\(.key)", .value]),
  (.derived | to_entries[] | .key as $kind | .value | to_entries[] | ["\($kind)_\(.key)", .value]),
  # The paper numbers the triple arrays by falling autotopism order.
  ($triples | sort_by(-(.autotopism_order | tonumber)) | to_entries[]
    | ["triple_\(.key + 1)_order", .value.autotopism_order],
      ["triple_\(.key + 1)_rectangles", .value.rectangles]),
  ["all_columns_double", ([.mixes[] | select(.columns.double == $job.n).rectangles] | add // 0)],
  ["most_double_columns", most(.double; true)],
  ["most_sesqui_t_columns", most(.sesqui_t; true)],
  ["most_doubles_beside_a_triple", most(.double; .triple > 0)]
| [$job.family, $job.n, $job.k] + . | map(tostring) | @tsv
