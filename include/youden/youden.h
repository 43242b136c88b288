// The whole interface. docs/library.md introduces it.
#ifndef YOUDEN_YOUDEN_H
#define YOUDEN_YOUDEN_H

#include "youden/analysis.h"
#include "youden/array.h"
#include "youden/construct.h"
#include "youden/cursor.h"
#include "youden/error.h"
#include "youden/existence.h"
#include "youden/job.h"
#include "youden/rectangle.h"
#include "youden/summary.h"
#include "youden/types.h"

#endif
