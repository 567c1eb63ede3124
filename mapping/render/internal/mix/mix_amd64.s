//go:build !purego

#include "textflag.h"

// The eight lanes of a ramp are two groups of four: fours holds where each
// lane's group starts, and ones the lane's place in its group.
DATA fours<>+0(SB)/8, $0x0404040400000000
GLOBL fours<>(SB), RODATA|NOPTR, $8

DATA ones<>+0(SB)/8, $0x0302010003020100
GLOBL ones<>(SB), RODATA|NOPTR, $8

DATA eight<>+0(SB)/4, $0x41000000 // 8.0
GLOBL eight<>(SB), RODATA|NOPTR, $4

// func scaledAVX2(dst *float32, src *int32, n int, step float32)
TEXT ·scaledAVX2(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS step+24(FP), Y0
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VCVTDQ2PS (SI)(AX*4), Y1
	VMULPS    Y0, Y1, Y1
	VMOVUPS   Y1, (DI)(AX*4)
	ADDQ      $8, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET

// func addAVX2(dst, src *float32, n int, gain float32)
TEXT ·addAVX2(SB), NOSPLIT, $0-28
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS gain+24(FP), Y0
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VMULPS  (SI)(AX*4), Y0, Y1
	VADDPS  (DI)(AX*4), Y1, Y1
	VMOVUPS Y1, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET

// Two counters of position take turns, so that neither waits for its own sum.
//
// func addRampAVX2(dst, src *float32, n int, gain, slope float32)
TEXT ·addRampAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS gain+24(FP), Y0
	VBROADCASTSS slope+28(FP), Y1
	VPMOVZXBD    fours<>(SB), Y2
	VCVTDQ2PS    Y2, Y2
	VPMOVZXBD    ones<>(SB), Y3
	VCVTDQ2PS    Y3, Y3
	VMULPS       Y1, Y3, Y3
	VBROADCASTSS eight<>(SB), Y4
	VADDPS       Y4, Y2, Y6
	VADDPS       Y4, Y4, Y4
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VMULPS  Y1, Y2, Y5
	VADDPS  Y0, Y5, Y5
	VADDPS  Y3, Y5, Y5
	VMULPS  (SI)(AX*4), Y5, Y5
	VADDPS  (DI)(AX*4), Y5, Y5
	VMOVUPS Y5, (DI)(AX*4)
	VADDPS  Y4, Y2, Y2
	VMULPS  Y1, Y6, Y7
	VADDPS  Y0, Y7, Y7
	VADDPS  Y3, Y7, Y7
	VMULPS  32(SI)(AX*4), Y7, Y7
	VADDPS  32(DI)(AX*4), Y7, Y7
	VMOVUPS Y7, 32(DI)(AX*4)
	VADDPS  Y4, Y6, Y6
	ADDQ    $16, AX
	CMPQ    AX, CX
	JLT     loop
	VZEROUPPER
	RET
