//go:build !purego

#include "textflag.h"

// func mixAVX2(sum, samples *int32, n int)
TEXT ·mixAVX2(SB), NOSPLIT, $0-24
	MOVQ sum+0(FP), DI
	MOVQ samples+8(FP), SI
	MOVQ n+16(FP), CX

loop:
	VMOVDQU (DI), Y0
	VMOVDQU 32(DI), Y1
	VPADDD  (SI), Y0, Y0
	VPADDD  32(SI), Y1, Y1
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI
	SUBQ    $16, CX
	JNZ     loop
	VZEROUPPER
	RET
