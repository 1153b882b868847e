#ifndef DSECT_NATIVE_1
#define DSECT_NATIVE_1
#if defined(__MVS__) || defined(__VM__) || (defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#define DSECT_ORDER(pragma)
#elif __GNUC__ >= 6 && !defined(__clang__) && !defined(__cplusplus) && !defined(__INTEL_COMPILER) && !defined(__NVCOMPILER)
#define DSECT_ORDER(pragma) _Pragma(pragma)
#else
#error "these members are big-endian: use a big-endian host, gcc in C, or dsect's target c"
#endif
#if defined(__IBMC__) || defined(__IBMCPP__)
#define DSECT_BEGIN _Pragma("pack(packed)")
#define DSECT_END _Pragma("pack(reset)")
#else
#define DSECT_BEGIN _Pragma("pack(push, 1)") DSECT_ORDER("scalar_storage_order big-endian")
#define DSECT_END DSECT_ORDER("scalar_storage_order default") _Pragma("pack(pop)")
#endif
#ifndef DSECT_ASSERT
#ifdef __cplusplus
#define DSECT_ASSERT(condition) static_assert(condition, #condition)
#else
#define DSECT_ASSERT(condition) _Static_assert(condition, #condition)
#endif
#ifdef __GNUC__
#define DSECT_OVERLAY __extension__ union
#else
#define DSECT_OVERLAY union
#endif
#endif
#if defined(__MVS__) || defined(__VM__)
typedef void *__ptr32 dsect_ptr32;
#else
typedef uint32_t dsect_ptr32;
#endif
#endif
