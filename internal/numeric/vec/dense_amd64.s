//go:build !purego

#include "textflag.h"
#include "dispatch_amd64.h"

// SWEEP covers CX elements, counted by AX: sixteen at a time, then four, then one. vector takes a
// byte offset and a register of its own; between runs before the first scalar.
#define SWEEP(vector, between, scalar) \
	XORQ AX, AX; \
	SUBQ $16, CX; \
	JLT  under16; \
by16: \
	vector(0, Y0); \
	vector(32, Y1); \
	vector(64, Y2); \
	vector(96, Y3); \
	ADDQ $16, AX; \
	SUBQ $16, CX; \
	JGE  by16; \
under16: \
	ADDQ $12, CX; \
	JLT  under4; \
by4: \
	vector(0, Y0); \
	ADDQ $4, AX; \
	SUBQ $4, CX; \
	JGE  by4; \
under4: \
	between; \
	ADDQ $4, CX; \
	JEQ  done; \
by1: \
	scalar; \
	INCQ AX; \
	DECQ CX; \
	JNE  by1; \
done: \
	VZEROUPPER

#define COMBINE(at, r) VMULPD at(DX)(AX*8), Y13, r; VFMADD231PD at(SI)(AX*8), Y12, r; VMOVUPD r, at(DI)(AX*8)
#define COMBINE1 VMULSD (DX)(AX*8), X13, X0; VFMADD231SD (SI)(AX*8), X12, X0; VMOVSD X0, (DI)(AX*8)

#define SCALE(at, r) VMULPD at(SI)(AX*8), Y12, r; VMOVUPD r, at(DI)(AX*8)
#define SCALE1 VMULSD (SI)(AX*8), X12, X0; VMOVSD X0, (DI)(AX*8)

// On a NaN, VMIN and VMAX return the operand written first: here ±t, while x's own NaN survives the
// subtraction.
#define SHRINK(at, r) VMOVUPD at(SI)(AX*8), Y4; VMINPD Y12, Y4, r; VMAXPD Y13, r, r; VSUBPD r, Y4, r; VMOVUPD r, at(DI)(AX*8)
#define SHRINK1 VMOVSD (SI)(AX*8), X4; VMINSD X12, X4, X0; VMAXSD X13, X0, X0; VSUBSD X0, X4, X0; VMOVSD X0, (DI)(AX*8)

#define DOT(at, r) VMOVUPD at(SI)(AX*8), Y4; VFMADD231PD at(DX)(AX*8), Y4, r
#define DOT1 VMOVSD (SI)(AX*8), X4; VFMADD231SD (DX)(AX*8), X4, X0

#define DISTANCE(at, r) VMOVUPD at(SI)(AX*8), Y4; VSUBPD at(DX)(AX*8), Y4, Y4; VFMADD231PD Y4, Y4, r
#define DISTANCE1 VMOVSD (SI)(AX*8), X4; VSUBSD (DX)(AX*8), X4, X4; VFMADD231SD X4, X4, X0

#define CLEAR VXORPD Y0, Y0, Y0; VXORPD Y1, Y1, Y1; VXORPD Y2, Y2, Y2; VXORPD Y3, Y3, Y3

// FOLD leaves the sum of all lanes of Y0 to Y3 in X0.
#define FOLD \
	VADDPD       Y1, Y0, Y0; \
	VADDPD       Y3, Y2, Y2; \
	VADDPD       Y2, Y0, Y0; \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VUNPCKHPD    X0, X0, X1; \
	VADDSD       X1, X0, X0

#define ROWS4(load) \
	load((SI), Y5); VFMADD231PD Y5, Y4, Y0; \
	load((SI)(R9*1), Y6); VFMADD231PD Y6, Y4, Y1; \
	load((SI)(R9*2), Y7); VFMADD231PD Y7, Y4, Y2; \
	load((SI)(R10*1), Y8); VFMADD231PD Y8, Y4, Y3
#define WHOLE(mem, r) VMOVUPD mem, r
#define MASKED(mem, r) VMASKMOVPD mem, Y12, r

TEXT ·combine(SB), NOSPLIT, $0-88
	OR_TWIN(·combineGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y13
	MOVQ         y_base+64(FP), DX
	SWEEP(COMBINE, NOP, COMBINE1)
	RET

TEXT ·scale(SB), NOSPLIT, $0-56
	OR_TWIN(·scaleGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	SWEEP(SCALE, NOP, SCALE1)
	RET

TEXT ·softThreshold(SB), NOSPLIT, $0-56
	OR_TWIN(·softThresholdGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	VBROADCASTSD t+48(FP), Y12
	VXORPD       Y13, Y13, Y13
	VSUBPD       Y12, Y13, Y13
	SWEEP(SHRINK, NOP, SHRINK1)
	RET

TEXT ·dot(SB), NOSPLIT, $0-56
	OR_TWIN(·dotGo)
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+24(FP), DX
	CLEAR
	SWEEP(DOT, FOLD, DOT1)
	MOVSD X0, ret+48(FP)
	RET

TEXT ·squaredDistance(SB), NOSPLIT, $0-56
	OR_TWIN(·squaredDistanceGo)
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+24(FP), DX
	CLEAR
	SWEEP(DISTANCE, FOLD, DISTANCE1)
	MOVSD X0, ret+48(FP)
	RET

// mulVec takes four rows at a time; len(dst) is a multiple of four. R9 is the bytes in a row, R11
// those in its whole vectors, and Y12 masks the rest.
TEXT ·mulVec(SB), NOSPLIT, $0-72
	OR_TWIN(·mulVecGo)
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    a_base+24(FP), R8
	MOVQ    x_base+48(FP), DX
	MOVQ    x_len+56(FP), R9
	SHLQ    $3, R9
	LEAQ    (R9)(R9*2), R10
	MOVQ    R9, R11
	ANDQ    $-32, R11
	LEAQ    ·tailMask+32(SB), AX
	ADDQ    R11, AX
	SUBQ    R9, AX
	VMOVUPD (AX), Y12
	SHRQ    $2, CX
	JEQ     done

rows:
	CLEAR
	MOVQ  R8, SI
	XORQ  AX, AX
	TESTQ R11, R11
	JEQ   tail

columns:
	VMOVUPD (DX)(AX*1), Y4
	ROWS4(WHOLE)
	ADDQ    $32, SI
	ADDQ    $32, AX
	CMPQ    AX, R11
	JLT     columns

tail:
	CMPQ AX, R9
	JEQ  fold
	MASKED((DX)(AX*1), Y4)
	ROWS4(MASKED)

fold:
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $0xc, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0
	VMOVUPD    Y0, (DI)
	ADDQ       $32, DI
	LEAQ       (R8)(R9*4), R8
	DECQ       CX
	JNE        rows

done:
	VZEROUPPER
	RET
