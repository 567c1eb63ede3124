//go:build !purego

#include "textflag.h"

// Eight 24-bit samples are 24 bytes. They are loaded as bytes 0-15 and 8-23,
// and stored as 16 and 8, so that nothing beyond them is touched.

// spread moves each sample to the top three bytes of a 32-bit word.
DATA spread<>+0(SB)/8, $0x0504038002010080
DATA spread<>+8(SB)/8, $0x0b0a098008070680
DATA spread<>+16(SB)/8, $0x0908078006050480
DATA spread<>+24(SB)/8, $0x0f0e0d800c0b0a80
GLOBL spread<>(SB), RODATA|NOPTR, $32

// squeeze drops the top byte of each word, within each half of a register.
DATA squeeze<>+0(SB)/8, $0x0908060504020100
DATA squeeze<>+8(SB)/8, $0x808080800e0d0c0a
GLOBL squeeze<>(SB), RODATA|NOPTR, $16

// abut closes the gap that squeeze leaves between the halves.
DATA abut<>+0(SB)/8, $0x0703060504020100
GLOBL abut<>(SB), RODATA|NOPTR, $8

// LOAD reads eight samples at SI into y, whose lower half is x, and moves SI
// on by DX. Y15 holds spread.
#define LOAD(x, y) \
	VMOVDQU     (SI), x;          \
	VINSERTI128 $1, 8(SI), y, y;  \
	VPSHUFB     Y15, y, y;        \
	VPSRAD      $8, y, y;         \
	ADDQ        DX, SI

// STORE writes the eight samples of y at SI, and moves SI on by DX. Y15 holds
// squeeze and Y14 abut.
#define STORE(x, y) \
	VPSHUFB      Y15, y, y; \
	VPERMD       y, Y14, y; \
	VMOVDQU      x, (SI);   \
	VEXTRACTI128 $1, y, x;  \
	VMOVQ        x, 16(SI); \
	ADDQ         DX, SI

// TRANSPOSE4 transposes the 4×4 words in each half of four registers.
#define TRANSPOSE4(a, b, c, d) \
	VPUNPCKLDQ  b, a, Y8;   \
	VPUNPCKHDQ  b, a, Y9;   \
	VPUNPCKLDQ  d, c, Y10;  \
	VPUNPCKHDQ  d, c, Y11;  \
	VPUNPCKLQDQ Y10, Y8, a; \
	VPUNPCKHQDQ Y10, Y8, b; \
	VPUNPCKLQDQ Y11, Y9, c; \
	VPUNPCKHQDQ Y11, Y9, d

// SCATTER writes the lower halves of a and b to one channel and the upper
// halves to another, at sample AX.
#define SCATTER(a, b, lower, upper) \
	VPERM2I128 $0x20, b, a, Y8;   \
	VPERM2I128 $0x31, b, a, Y9;   \
	VMOVDQU    Y8, (lower)(AX*4); \
	VMOVDQU    Y9, (upper)(AX*4)

// GATHER undoes SCATTER; xa and xb are the lower halves of a and b.
#define GATHER(xa, a, xb, b, lower, upper) \
	VMOVDQU     (lower)(AX*4), xa;       \
	VINSERTI128 $1, (upper)(AX*4), a, a; \
	VMOVDQU     16(lower)(AX*4), xb;     \
	VINSERTI128 $1, 16(upper)(AX*4), b, b

// CHANNELS loads the addresses of the eight slices at DI.
#define CHANNELS \
	MOVQ 0(DI), R8;   \
	MOVQ 24(DI), R9;  \
	MOVQ 48(DI), R10; \
	MOVQ 72(DI), R11; \
	MOVQ 96(DI), R12; \
	MOVQ 120(DI), R13; \
	MOVQ 144(DI), BX; \
	MOVQ 168(DI), DI

// PREFETCH asks for the samples that each channel needs eight rounds later. The
// processor cannot follow 128 streams by itself. A prefetch never faults.
#define PREFETCH \
	PREFETCHT0 256(R8)(AX*4); \
	PREFETCHT0 256(R9)(AX*4); \
	PREFETCHT0 256(R10)(AX*4); \
	PREFETCHT0 256(R11)(AX*4); \
	PREFETCHT0 256(R12)(AX*4); \
	PREFETCHT0 256(R13)(AX*4); \
	PREFETCHT0 256(BX)(AX*4); \
	PREFETCHT0 256(DI)(AX*4)

// func int24sAVX2(dst *int32, src *byte, n int)
TEXT ·int24sAVX2(SB), NOSPLIT, $0-24
	MOVQ    dst+0(FP), DI
	MOVQ    src+8(FP), SI
	MOVQ    n+16(FP), CX
	MOVQ    $24, DX
	VMOVDQU spread<>(SB), Y15

loop:
	LOAD(X0, Y0)
	VMOVDQU Y0, (DI)
	ADDQ    $32, DI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

// func putInt24sAVX2(dst *byte, src *int32, n int)
TEXT ·putInt24sAVX2(SB), NOSPLIT, $0-24
	MOVQ           dst+0(FP), SI
	MOVQ           src+8(FP), DI
	MOVQ           n+16(FP), CX
	MOVQ           $24, DX
	VBROADCASTI128 squeeze<>(SB), Y15
	VPMOVZXBD      abut<>(SB), Y14

loop:
	VMOVDQU (DI), Y0
	STORE(X0, Y0)
	ADDQ    $32, DI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

// func split24AVX2(dst *group, src *byte, stride, n int)
TEXT ·split24AVX2(SB), NOSPLIT, $0-32
	MOVQ    dst+0(FP), DI
	MOVQ    src+8(FP), SI
	MOVQ    stride+16(FP), DX
	MOVQ    n+24(FP), CX
	CHANNELS
	VMOVDQU spread<>(SB), Y15
	XORQ    AX, AX

loop:
	LOAD(X0, Y0)
	LOAD(X1, Y1)
	LOAD(X2, Y2)
	LOAD(X3, Y3)
	LOAD(X4, Y4)
	LOAD(X5, Y5)
	LOAD(X6, Y6)
	LOAD(X7, Y7)
	TRANSPOSE4(Y0, Y1, Y2, Y3)
	TRANSPOSE4(Y4, Y5, Y6, Y7)
	SCATTER(Y0, Y4, R8, R12)
	SCATTER(Y1, Y5, R9, R13)
	SCATTER(Y2, Y6, R10, BX)
	SCATTER(Y3, Y7, R11, DI)
	PREFETCH
	ADDQ $8, AX
	CMPQ AX, CX
	JNE  loop
	VZEROUPPER
	RET

// func join24AVX2(dst *byte, src *group, stride, n int)
TEXT ·join24AVX2(SB), NOSPLIT, $0-32
	MOVQ           dst+0(FP), SI
	MOVQ           src+8(FP), DI
	MOVQ           stride+16(FP), DX
	MOVQ           n+24(FP), CX
	CHANNELS
	VBROADCASTI128 squeeze<>(SB), Y15
	VPMOVZXBD      abut<>(SB), Y14
	XORQ           AX, AX

loop:
	GATHER(X0, Y0, X4, Y4, R8, R12)
	GATHER(X1, Y1, X5, Y5, R9, R13)
	GATHER(X2, Y2, X6, Y6, R10, BX)
	GATHER(X3, Y3, X7, Y7, R11, DI)
	TRANSPOSE4(Y0, Y1, Y2, Y3)
	TRANSPOSE4(Y4, Y5, Y6, Y7)
	STORE(X0, Y0)
	STORE(X1, Y1)
	STORE(X2, Y2)
	STORE(X3, Y3)
	STORE(X4, Y4)
	STORE(X5, Y5)
	STORE(X6, Y6)
	STORE(X7, Y7)
	PREFETCH
	ADDQ $8, AX
	CMPQ AX, CX
	JNE  loop
	VZEROUPPER
	RET
