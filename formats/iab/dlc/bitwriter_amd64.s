//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define BROADCAST(x, y) \
	VMOVD        AX, x \
	VPBROADCASTD x, y

// PUT writes pair i from the stack. R8 is bitWriter.pending, DI the unfinished
// byte and DX the bits used of it.
#define PUT(i) \
	MOVQ   (32+8*i)(SP), AX \
	SHLXQ  AX, R8, R8       \
	ORQ    (8*i)(SP), R8    \
	ADDQ   DX, AX           \
	MOVQ   AX, DX           \
	MOVQ   AX, BX           \
	NEGQ   AX               \
	SHLXQ  AX, R8, AX       \
	MOVBEQ AX, (DI)         \
	SHRQ   $3, BX           \
	ADDQ   BX, DI           \
	ANDQ   $7, DX

// func writeRiceAVX2(b *bitWriter, e []int32, w uint) int
TEXT ·writeRiceAVX2(SB), NOSPLIT, $64-48
	MOVQ b+0(FP), R9
	MOVQ e_base+8(FP), SI
	MOVQ e_len+16(FP), R10
	ANDQ $~7, R10
	MOVQ w+32(FP), CX
	MOVQ bitWriter_pending(R9), R8
	MOVQ bitWriter_pos(R9), DX
	MOVQ DX, DI
	SHRQ $3, DI
	ADDQ bitWriter_buf(R9), DI
	ANDQ $7, DX

	MOVL     CX, AX
	BROADCAST(X8, Y8)                  // w
	MOVL     $(const_pairBits/2-2), AX
	SUBL     CX, AX
	BROADCAST(X9, Y9)                  // the largest quotient taken
	VPCMPEQD Y10, Y10, Y10
	VPSRLD   $31, Y10, Y10             // 1
	VPADDD   Y10, Y8, Y11              // w+1
	VPSLLVD  Y11, Y10, Y12
	VPADDD   Y12, Y12, Y13             // 4<<w
	VPSUBD   Y10, Y12, Y12             // the mask of remainder and sign
	VPXOR    Y14, Y14, Y14
	XORQ     CX, CX
	JMP      more

eight:
	VMOVDQU  (SI)(CX*4), Y0
	VPABSD   Y0, Y1         // magnitudes
	VPSRLVD  Y8, Y1, Y2     // quotients
	VPCMPGTD Y9, Y2, Y3
	VPTEST   Y3, Y3
	JNZ      done
	VPMINUD  Y10, Y1, Y3
	VPADDD   Y11, Y2, Y2
	VPADDD   Y3, Y2, Y2     // sizes
	VPSRLD   $31, Y0, Y0
	VPADDD   Y1, Y1, Y3
	VPOR     Y3, Y0, Y0
	VPAND    Y12, Y0, Y0    // remainders and signs
	VPSLLVD  Y2, Y10, Y3
	VPSUBD   Y13, Y3, Y3    // runs of ones
	VPSIGND  Y1, Y3, Y3     // none for a zero
	VPOR     Y3, Y0, Y0     // codes

	// Join neighbours into four pairs.
	VPSRLQ   $32, Y2, Y3
	VPBLENDD $0xAA, Y14, Y0, Y1
	VPSLLVQ  Y3, Y1, Y1
	VPSRLQ   $32, Y0, Y0
	VPOR     Y1, Y0, Y0
	VPSADBW  Y14, Y2, Y2
	VMOVDQU  Y0, 0(SP)
	VMOVDQU  Y2, 32(SP)
	PUT(0)
	PUT(1)
	PUT(2)
	PUT(3)
	ADDQ     $8, CX

more:
	CMPQ CX, R10
	JL   eight

done:
	SUBQ bitWriter_buf(R9), DI
	LEAQ (DX)(DI*8), DX
	MOVQ DX, bitWriter_pos(R9)
	MOVQ R8, bitWriter_pending(R9)
	MOVQ CX, ret+40(FP)
	VZEROUPPER
	RET
