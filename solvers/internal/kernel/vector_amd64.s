//go:build !purego

#include "textflag.h"

// In every loop AX indexes elements and CX is their number, a positive multiple of the stride.

#define NEXT(stride, label) \
	ADDQ $stride, AX \
	CMPQ AX, CX      \
	JLT  label

#define CLEAR_SUMS \
	VXORPD Y0, Y0, Y0 \
	VXORPD Y1, Y1, Y1 \
	VXORPD Y2, Y2, Y2 \
	VXORPD Y3, Y3, Y3

// FOLD leaves the sum of Y0 to Y3 in X0.
#define FOLD \
	VADDPD       Y1, Y0, Y0 \
	VADDPD       Y3, Y2, Y2 \
	VADDPD       Y2, Y0, Y0 \
	VEXTRACTF128 $1, Y0, X1 \
	VADDPD       X1, X0, X0 \
	VHADDPD      X0, X0, X0

#define DOT(offset, sum) \
	VMOVUPD offset(SI)(AX*8), Y4     \
	VMULPD  offset(DX)(AX*8), Y4, Y4 \
	VADDPD  Y4, sum, sum

// OVERFLOW has the limit in Y8, zero in Y9 and the integer counts in Y10.
#define OVERFLOW(offset, sum) \
	VMOVUPD offset(SI)(AX*8), Y4     \
	VADDPD  offset(DX)(AX*8), Y4, Y4 \
	VSUBPD  Y8, Y4, Y4               \
	VCMPPD  $14, Y9, Y4, Y5          \
	VANDPD  Y5, Y4, Y4               \
	VPSUBQ  Y5, Y10, Y10             \
	VADDPD  Y4, sum, sum

// func axpyVector(dst, x *float64, n int, a float64)
TEXT ·axpyVector(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD a+24(FP), Y0
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VMULPD  (SI)(AX*8), Y0, Y1
	VADDPD  (DI)(AX*8), Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	NEXT(4, loop)
	VZEROUPPER
	RET

// func offsetVector(dst, x *float64, n int, a float64)
TEXT ·offsetVector(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD a+24(FP), Y0
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VADDPD  (SI)(AX*8), Y0, Y1
	VMOVUPD Y1, (DI)(AX*8)
	NEXT(4, loop)
	VZEROUPPER
	RET

// func blendVector(dst, a, b *float64, n int, t float64)
TEXT ·blendVector(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSD t+32(FP), Y0
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VMOVUPD (SI)(AX*8), Y1
	VMOVUPD (DX)(AX*8), Y2
	VSUBPD  Y1, Y2, Y2
	VMULPD  Y0, Y2, Y2
	VADDPD  Y1, Y2, Y2
	VMOVUPD Y2, (DI)(AX*8)
	NEXT(4, loop)
	VZEROUPPER
	RET

// func maxVector(dst, x *float64, n int)
TEXT ·maxVector(SB), NOSPLIT, $0-24
	MOVQ    dst+0(FP), DI
	MOVQ    x+8(FP), SI
	MOVQ    n+16(FP), CX
	XORQ    AX, AX
	PCALIGN $32

loop:
	VMOVUPD (SI)(AX*8), Y1
	VMAXPD  (DI)(AX*8), Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	NEXT(4, loop)
	VZEROUPPER
	RET

// func selectVector(dst, test, a, b *float64, n int, margin float64)
TEXT ·selectVector(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         test+8(FP), BX
	MOVQ         a+16(FP), SI
	MOVQ         b+24(FP), DX
	MOVQ         n+32(FP), CX
	VBROADCASTSD margin+40(FP), Y0
	XORQ         AX, AX
	PCALIGN      $32

loop:
	VMOVUPD   (DX)(AX*8), Y1
	VMULPD    Y0, Y1, Y2
	VCMPPD    $1, (BX)(AX*8), Y2, Y2 // margin·b < test
	VBLENDVPD Y2, (SI)(AX*8), Y1, Y1
	VMOVUPD   Y1, (DI)(AX*8)
	NEXT(4, loop)
	VZEROUPPER
	RET

// func multiplyVector(dst, a, b *complex128, n int)
TEXT ·multiplyVector(SB), NOSPLIT, $0-32
	MOVQ    dst+0(FP), DI
	MOVQ    a+8(FP), SI
	MOVQ    b+16(FP), DX
	MOVQ    n+24(FP), CX
	ADDQ    CX, CX
	XORQ    AX, AX
	PCALIGN $32

loop:
	VMOVUPD   (SI)(AX*8), Y0     // p q
	VMOVDDUP  (DX)(AX*8), Y1     // r r
	VPERMILPD $15, (DX)(AX*8), Y2 // s s
	VPERMILPD $5, Y0, Y3         // q p
	VMULPD    Y1, Y0, Y0
	VMULPD    Y2, Y3, Y3
	VADDSUBPD Y3, Y0, Y0         // pr−qs qr+ps
	VMOVUPD   Y0, (DI)(AX*8)
	NEXT(4, loop)
	VZEROUPPER
	RET

// func dotVector(a, b *float64, n int) float64
TEXT ·dotVector(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), SI
	MOVQ b+8(FP), DX
	MOVQ n+16(FP), CX
	XORQ AX, AX
	CLEAR_SUMS

loop:
	DOT(0, Y0)
	DOT(32, Y1)
	DOT(64, Y2)
	DOT(96, Y3)
	NEXT(16, loop)
	FOLD
	VZEROUPPER
	MOVSD X0, ret+24(FP)
	RET

// func overflowVector(a, b *float64, n int, limit float64) (count, excess float64)
TEXT ·overflowVector(SB), NOSPLIT, $0-48
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DX
	MOVQ         n+16(FP), CX
	VBROADCASTSD limit+24(FP), Y8
	VXORPD       Y9, Y9, Y9
	VPXOR        Y10, Y10, Y10
	XORQ         AX, AX
	CLEAR_SUMS

loop:
	OVERFLOW(0, Y0)
	OVERFLOW(32, Y1)
	OVERFLOW(64, Y2)
	OVERFLOW(96, Y3)
	NEXT(16, loop)
	FOLD
	VEXTRACTI128 $1, Y10, X1
	VPADDQ       X1, X10, X1
	VMOVQ        X1, AX
	VPEXTRQ      $1, X1, BX
	ADDQ         BX, AX
	VZEROUPPER
	CVTSQ2SD     AX, X1
	MOVSD        X1, count+32(FP)
	MOVSD        X0, excess+40(FP)
	RET

// OPTION has the shifted entries at R10, Earns in Y8 and Prob in Y9.
#define OPTION(offset, stay, sum) \
	VADDPD      offset(R10), Y8, Y11 \
	VMAXPD      stay, Y11, Y11       \
	VFMADD231PD Y9, Y11, sum

// STORE_SUM has the total of Prob in Y10.
#define STORE_SUM(offset, stay, sum) \
	VFNMADD231PD Y10, stay, sum \
	VADDPD       stay, sum, sum \
	VMOVUPD      sum, offset(DI)(AX*8)

// func addOptionsVector(dst, x *float64, lo, hi int, options *Option, count int)
TEXT ·addOptionsVector(SB), NOSPLIT, $0-48
	MOVQ   dst+0(FP), DI
	MOVQ   x+8(FP), SI
	MOVQ   lo+16(FP), AX
	MOVQ   hi+24(FP), CX

entries:
	CLEAR_SUMS
	VXORPD  Y10, Y10, Y10
	VMOVUPD (SI)(AX*8), Y4
	VMOVUPD 32(SI)(AX*8), Y5
	VMOVUPD 64(SI)(AX*8), Y6
	VMOVUPD 96(SI)(AX*8), Y7
	MOVQ    options+32(FP), R8
	MOVQ    count+40(FP), R9
	PCALIGN $32

option:
	MOVQ         AX, R10
	SUBQ         (R8), R10
	JLE          store
	LEAQ         (SI)(R10*8), R10
	VBROADCASTSD 8(R8), Y8
	VBROADCASTSD 16(R8), Y9
	VADDPD       Y9, Y10, Y10
	OPTION(0, Y4, Y0)
	OPTION(32, Y5, Y1)
	OPTION(64, Y6, Y2)
	OPTION(96, Y7, Y3)
	ADDQ         $24, R8
	DECQ         R9
	JNZ          option

store:
	STORE_SUM(0, Y4, Y0)
	STORE_SUM(32, Y5, Y1)
	STORE_SUM(64, Y6, Y2)
	STORE_SUM(96, Y7, Y3)
	NEXT(16, entries)
	VZEROUPPER
	RET
