//go:build !purego

#include "textflag.h"

// func applyWindowAVX2(dst []float64, x []int32, window []float64, scale, bias float64)
TEXT ·applyWindowAVX2(SB), NOSPLIT, $0-88
	MOVQ         dst_base+0(FP), DI
	MOVQ         x_base+24(FP), SI
	MOVQ         x_len+32(FP), CX
	MOVQ         window_base+48(FP), DX
	VBROADCASTSD scale+72(FP), Y1
	VBROADCASTSD bias+80(FP), Y2
	XORQ         AX, AX

loop:
	VCVTDQ2PD   (SI)(AX*4), Y0
	VMULPD      (DX)(AX*8), Y0, Y0
	VFMADD213PD Y2, Y1, Y0
	VSUBPD      Y2, Y0, Y0
	VMOVUPD     Y0, (DI)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, CX
	JL          loop
	VZEROUPPER
	RET

// TOTAL stores the sum of a register's four lanes as lag k.
#define TOTAL(y, x, k) \
	VEXTRACTF128 $1, y, X9 \
	VADDPD       X9, x, x  \
	VHADDPD      x, x, x   \
	VMOVSD       x, (8*k)(DI)

// func correlateAVX2(r *[lagGroup]float64, x, y []float64)
TEXT ·correlateAVX2(SB), NOSPLIT, $0-56
	MOVQ    r+0(FP), DI
	MOVQ    x_base+8(FP), SI
	MOVQ    x_len+16(FP), CX
	MOVQ    y_base+32(FP), DX
	VXORPD  Y0, Y0, Y0
	VXORPD  Y1, Y1, Y1
	VXORPD  Y2, Y2, Y2
	VXORPD  Y3, Y3, Y3
	VXORPD  Y4, Y4, Y4
	VXORPD  Y5, Y5, Y5
	VXORPD  Y6, Y6, Y6
	VXORPD  Y7, Y7, Y7
	VXORPD  Y8, Y8, Y8

	// What is loaded for lags 5 to 8 serves lags 1 to 4 of the next four samples.
	VMOVUPD 8(DX), Y10
	VMOVUPD 16(DX), Y11
	VMOVUPD 24(DX), Y12
	VMOVUPD 32(DX), Y13

loop:
	VMOVUPD     (SI), Y9
	VFMADD231PD (DX), Y9, Y0
	VFMADD231PD Y10, Y9, Y1
	VFMADD231PD Y11, Y9, Y2
	VFMADD231PD Y12, Y9, Y3
	VFMADD231PD Y13, Y9, Y4
	VMOVUPD     40(DX), Y10
	VMOVUPD     48(DX), Y11
	VMOVUPD     56(DX), Y12
	VMOVUPD     64(DX), Y13
	VFMADD231PD Y10, Y9, Y5
	VFMADD231PD Y11, Y9, Y6
	VFMADD231PD Y12, Y9, Y7
	VFMADD231PD Y13, Y9, Y8
	ADDQ        $32, SI
	ADDQ        $32, DX
	SUBQ        $4, CX
	JG          loop

	TOTAL(Y0, X0, 0)
	TOTAL(Y1, X1, 1)
	TOTAL(Y2, X2, 2)
	TOTAL(Y3, X3, 3)
	TOTAL(Y4, X4, 4)
	TOTAL(Y5, X5, 5)
	TOTAL(Y6, X6, 6)
	TOTAL(Y7, X7, 7)
	TOTAL(Y8, X8, 8)
	VZEROUPPER
	RET
