//go:build !purego

#include "textflag.h"

// These loops take eight values at a time. FIRST starts with just four if the
// length calls for it; the four zeros beside them change no result.
// SI points at the values and CX counts those left.
#define FIRST(whole, body) \
	TESTQ   $4, CX   \
	JZ      whole    \
	VMOVDQU (SI), X0 \
	SUBQ    $16, SI  \
	ADDQ    $4, CX   \
	JMP     body

#define NEXT(whole) \
	ADDQ $32, SI \
	SUBQ $8, CX  \
	JG   whole

// REDUCE folds the eight 32-bit lanes of a register into AX with op.
#define REDUCE(op, y, x) \
	VEXTRACTI128 $1, y, X0    \
	op           X0, x, x     \
	VPSHUFD      $0x4E, x, X0 \
	op           X0, x, x     \
	VPSHUFD      $0xB1, x, X0 \
	op           X0, x, x     \
	VMOVD        x, AX

// func extentAVX2(x []int32) (low, high uint32)
TEXT ·extentAVX2(SB), NOSPLIT, $0-32
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	FIRST(whole, body)

whole:
	VMOVDQU (SI), Y0

body:
	VPSRAD $31, Y0, Y1
	VPXOR  Y0, Y1, Y1
	VPOR   Y0, Y2, Y2
	VPOR   Y1, Y3, Y3
	NEXT(whole)

	REDUCE(VPOR, Y2, X2)
	MOVL AX, low+24(FP)
	REDUCE(VPOR, Y3, X3)
	MOVL AX, high+28(FP)
	VZEROUPPER
	RET

// func magnitudesAVX2(e []int32) (sum uint64, union, nonZero uint32)
TEXT ·magnitudesAVX2(SB), NOSPLIT, $0-40
	MOVQ     e_base+0(FP), SI
	MOVQ     e_len+8(FP), CX
	VPXOR    Y2, Y2, Y2       // sums of pairs taken as one 64-bit number
	VPXOR    Y3, Y3, Y3       // sums of their upper halves
	VPXOR    Y4, Y4, Y4       // union
	VPXOR    Y5, Y5, Y5       // counts
	VPCMPEQD Y6, Y6, Y6
	VPSRLD   $31, Y6, Y6      // ones
	FIRST(whole, body)

whole:
	VMOVDQU (SI), Y0

body:
	VPABSD  Y0, Y0
	VPADDQ  Y0, Y2, Y2
	VPSRLQ  $32, Y0, Y1
	VPADDQ  Y1, Y3, Y3
	VPOR    Y0, Y4, Y4
	VPMINUD Y6, Y0, Y0
	VPADDD  Y0, Y5, Y5
	NEXT(whole)

	// Move the upper halves' share down by 32 bits.
	VPSLLQ       $32, Y3, Y1
	VPSUBQ       Y1, Y2, Y2
	VPADDQ       Y3, Y2, Y2
	VEXTRACTI128 $1, Y2, X0
	VPADDQ       X0, X2, X2
	VPSHUFD      $0x4E, X2, X0
	VPADDQ       X0, X2, X2
	VMOVQ        X2, AX
	MOVQ         AX, sum+24(FP)
	REDUCE(VPOR, Y4, X4)
	MOVL         AX, union+32(FP)
	REDUCE(VPADDD, Y5, X5)
	MOVL         AX, nonZero+36(FP)
	VZEROUPPER
	RET

// func quotientsAVX2(e []int32, w uint) (a, b, c uint32)
TEXT ·quotientsAVX2(SB), NOSPLIT, $0-44
	MOVQ         e_base+0(FP), SI
	MOVQ         e_len+8(FP), CX
	MOVQ         w+24(FP), AX
	VMOVD        AX, X5
	VPBROADCASTD X5, Y5
	VPXOR        Y2, Y2, Y2
	VPXOR        Y3, Y3, Y3
	VPXOR        Y4, Y4, Y4
	FIRST(whole, body)

whole:
	VMOVDQU (SI), Y0

body:
	VPABSD  Y0, Y0
	VPSRLVD Y5, Y0, Y0
	VPADDD  Y0, Y2, Y2
	VPSRLD  $1, Y0, Y1
	VPADDD  Y1, Y3, Y3
	VPSRLD  $2, Y0, Y1
	VPADDD  Y1, Y4, Y4
	NEXT(whole)

	REDUCE(VPADDD, Y2, X2)
	MOVL AX, a+32(FP)
	REDUCE(VPADDD, Y3, X3)
	MOVL AX, b+36(FP)
	REDUCE(VPADDD, Y4, X4)
	MOVL AX, c+40(FP)
	VZEROUPPER
	RET
