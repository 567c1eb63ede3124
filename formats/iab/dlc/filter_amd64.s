//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// VPMULDQ multiplies the low halves of 64-bit lanes and ignores the rest.
#define SUBTRACT_PRODUCT(a, b, sum) \
	VPMULDQ a, b, Y15 \
	VPSUBQ  Y15, sum, sum

// STORE_RESIDUALS joins the sums for even and odd samples into eight guesses.
#define STORE_RESIDUALS(even, odd, at) \
	VPSRLQ   $const_fractionBits, even, even    \
	VPSLLQ   $(32-const_fractionBits), odd, odd \
	VPBLENDD $0xAA, odd, even, even             \
	VMOVDQU  at(SI), odd                        \
	VPSUBD   even, odd, odd                     \
	VMOVDQU  odd, at(DI)

// func residualsAVX2(dst, x, a []int32)
TEXT ·residualsAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ a_base+48(FP), R8
	MOVQ a_len+56(FP), R9
	LEAQ (R8)(R9*4), R9

sixteen:
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	MOVQ  R8, AX
	MOVQ  SI, BX

tap:
	VPBROADCASTD (AX), Y4
	SUBTRACT_PRODUCT(-4(BX), Y4, Y0)
	SUBTRACT_PRODUCT(0(BX), Y4, Y1)
	SUBTRACT_PRODUCT(28(BX), Y4, Y2)
	SUBTRACT_PRODUCT(32(BX), Y4, Y3)
	SUBQ         $4, BX
	ADDQ         $4, AX
	CMPQ         AX, R9
	JB           tap

	STORE_RESIDUALS(Y0, Y1, 0)
	STORE_RESIDUALS(Y2, Y3, 32)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $16, CX
	JG   sixteen
	VZEROUPPER
	RET

// func synthesiseAVX2(signals *[lanes]*int32, n int, s *laneScratch, groups int)
//
// Each 64-bit lane is one signal. The first four taps (Y8 to Y11) and the
// last four samples (Y4 to Y7, newest first) stay in registers.
TEXT ·synthesiseAVX2(SB), NOSPLIT, $0-32
	MOVQ    signals+0(FP), AX
	MOVQ    0(AX), R8
	MOVQ    8(AX), R9
	MOVQ    16(AX), R10
	MOVQ    24(AX), R11
	MOVQ    n+8(FP), R12
	MOVQ    s+16(FP), DI
	LEAQ    laneScratch_taps(DI), SI
	ADDQ    $(laneScratch_samples+32*const_history), DI
	MOVQ    groups+24(FP), DX
	SHLQ    $7, DX
	ADDQ    SI, DX                                      // the end of the taps
	VMOVDQU 0(SI), Y8
	VMOVDQU 32(SI), Y9
	VMOVDQU 64(SI), Y10
	VMOVDQU 96(SI), Y11
	ADDQ    $128, SI
	VPXOR   Y4, Y4, Y4
	VPXOR   Y5, Y5, Y5
	VPXOR   Y6, Y6, Y6
	VPXOR   Y7, Y7, Y7
	XORQ    CX, CX

sample:
	// The sum starts as the residual, scaled so that the final shift restores it.
	VMOVD        (R8)(CX*4), X0
	VPBROADCASTD (R9)(CX*4), Y1
	VPBROADCASTD (R10)(CX*4), Y2
	VPBROADCASTD (R11)(CX*4), Y3
	VPBLENDD     $0x04, Y1, Y0, Y0
	VPBLENDD     $0x10, Y2, Y0, Y0
	VPBLENDD     $0x40, Y3, Y0, Y0
	VPSLLQ       $const_fractionBits, Y0, Y0
	CMPQ         SI, DX
	JAE          newest
	MOVQ         SI, AX
	MOVQ         DI, BX

older:
	SUBQ    $128, BX
	VMOVDQU -32(BX), Y1
	VMOVDQU -64(BX), Y2
	VMOVDQU -96(BX), Y3
	VMOVDQU -128(BX), Y12
	SUBTRACT_PRODUCT(96(AX), Y12, Y0)
	SUBTRACT_PRODUCT(64(AX), Y3, Y0)
	SUBTRACT_PRODUCT(32(AX), Y2, Y0)
	SUBTRACT_PRODUCT(0(AX), Y1, Y0)
	ADDQ    $128, AX
	CMPQ    AX, DX
	JB      older

newest:
	SUBTRACT_PRODUCT(Y11, Y7, Y0)
	SUBTRACT_PRODUCT(Y10, Y6, Y0)
	SUBTRACT_PRODUCT(Y9, Y5, Y0)
	SUBTRACT_PRODUCT(Y8, Y4, Y0)
	VMOVDQA      Y6, Y7
	VMOVDQA      Y5, Y6
	VMOVDQA      Y4, Y5
	VPSRLQ       $const_fractionBits, Y0, Y4
	VMOVDQU      Y4, (DI)
	VEXTRACTI128 $1, Y4, X1
	VMOVD        X4, (R8)(CX*4)
	VPEXTRD      $2, X4, (R9)(CX*4)
	VMOVD        X1, (R10)(CX*4)
	VPEXTRD      $2, X1, (R11)(CX*4)
	ADDQ         $32, DI
	INCQ         CX
	CMPQ         CX, R12
	JL           sample
	VZEROUPPER
	RET
