//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// CODE takes one code from the top of R8, stores its value and leaves its
// size. R10 is w, R11 is 62-w, and a word below R12 starts with a zero, which
// has no sign.
#define CODE(at, size) \
	MOVQ   R8, AX       \
	NOTQ   AX           \
	LZCNTQ AX, AX       \
	LEAQ   2(R10), size \
	CMPQ   R8, R12      \
	SBBQ   $0, size     \
	SHLXQ  AX, R8, R8   \
	SHRXQ  R11, R8, BX  \
	SHLXQ  size, R8, R8 \
	ADDQ   AX, size     \
	SHLXL  R10, AX, AX  \
	SHRL   $1, BX       \
	SBBL   R15, R15     \
	ORL    BX, AX       \
	XORL   R15, AX      \
	SUBL   R15, AX      \
	MOVL   AX, at(DI)

// func readRiceBMI2(r *bitReader, dst []int32, w uint) int
//
// SI, R8 and R9 are next, word and have of readRicePairsGo.
TEXT ·readRiceBMI2(SB), NOSPLIT, $8-48
	MOVQ $0, ret+40(FP)
	MOVQ r+0(FP), AX
	MOVQ bitReader_pos(AX), CX
	MOVQ CX, SI
	SHRQ $3, SI
	ADDQ $7, SI
	MOVQ (bitReader_data+8)(AX), R13
	SUBQ $8, R13
	CMPQ SI, R13
	JG   return

	ADDQ   bitReader_data(AX), SI
	ADDQ   bitReader_data(AX), R13 // the last place from which a word can be loaded
	ANDQ   $7, CX
	MOVBEQ -7(SI), R8
	SHLXQ  CX, R8, R8
	MOVQ   $56, R9
	SUBQ   CX, R9
	MOVQ   dst_base+8(FP), DI
	MOVQ   dst_len+16(FP), AX
	ANDQ   $~1, AX
	JZ     return
	LEAQ   (DI)(AX*4), AX
	MOVQ   AX, end-8(SP)
	MOVQ   w+32(FP), R10
	MOVQ   $62, R11
	SUBQ   R10, R11
	MOVQ   $2, R12
	SHLXQ  R11, R12, R12

pair:
	MOVBEQ (SI), AX
	SHRXQ  R9, AX, AX
	ORQ    AX, R8
	MOVL   R9, AX
	SHRL   $3, AX
	XORL   $7, AX
	ADDQ   AX, SI
	ORL    $56, R9
	CODE(0, CX)
	CODE(4, DX)
	ADDQ   DX, CX
	CMPQ   CX, $const_pairBits
	JA     done
	SUBQ   CX, R9
	ADDQ   $8, DI
	CMPQ   SI, R13
	JA     done
	CMPQ   DI, end-8(SP)
	JB     pair

done:
	MOVQ r+0(FP), AX
	SUBQ bitReader_data(AX), SI
	SHLQ $3, SI
	SUBQ R9, SI
	MOVQ SI, bitReader_pos(AX)
	SUBQ dst_base+8(FP), DI
	SHRQ $2, DI
	MOVQ DI, ret+40(FP)

return:
	RET
