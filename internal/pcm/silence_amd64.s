//go:build !purego

#include "textflag.h"

// func orRowsAVX2(sum, rows *byte, width, count int)
//
// It goes down four rows at a time, so width is a multiple of 32 and count of 4.
TEXT ·orRowsAVX2(SB), NOSPLIT, $0-32
	MOVQ sum+0(FP), DI
	MOVQ rows+8(FP), SI
	MOVQ width+16(FP), CX
	MOVQ count+24(FP), BX

rows:
	LEAQ (SI)(CX*1), R8
	LEAQ (SI)(CX*2), R9
	LEAQ (R8)(CX*2), R10
	XORQ AX, AX

columns:
	VMOVDQU (DI)(AX*1), Y0
	VPOR    (SI)(AX*1), Y0, Y0
	VPOR    (R8)(AX*1), Y0, Y0
	VPOR    (R9)(AX*1), Y0, Y0
	VPOR    (R10)(AX*1), Y0, Y0
	VMOVDQU Y0, (DI)(AX*1)
	ADDQ    $32, AX
	CMPQ    AX, CX
	JNE     columns
	LEAQ    (SI)(CX*4), SI
	SUBQ    $4, BX
	JNZ     rows
	VZEROUPPER
	RET
