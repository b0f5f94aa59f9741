/* HP_ASSERT states what a function relies on. It is checked only in a build that has
 * HP_ASSERTIONS defined, since the released library never prints or exits. */
#ifndef HP_MATH_ASSERT_H
#define HP_MATH_ASSERT_H

#ifdef HP_ASSERTIONS
#undef NDEBUG
#include <assert.h>
#define HP_ASSERT(condition) assert(condition)
#else
#define HP_ASSERT(condition) ((void)(0 && (condition)))
#endif

#endif
