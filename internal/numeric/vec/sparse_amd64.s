//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "dispatch_amd64.h"

// These kernels fetch with scalar loads: the gather instruction is slower on AMD's processors, and
// on Intel's since its microcode was patched.
//
// DI dst, SI x, R8 the slices, CX their number, DX the indices, R9 the values.

#define SLICES(clear, load, size, step, unpack) \
	TESTQ  CX, CX; \
	JEQ    done; \
next: \
	clear; \
	MOVL   slice_steps(R8), AX; \
	TESTL  AX, AX; \
	JEQ    store; \
	PCALIGN $32; \
loop: \
	load   (DX), R10; \
	load   size(DX), R11; \
	load   (2*size)(DX), R12; \
	load   (3*size)(DX), R13; \
	step; \
	ADDQ   $(4*size), DX; \
	DECL   AX; \
	JNE    loop; \
store: \
	unpack; \
	MOVL   slice_row(R8), R10; \
	MOVL   (slice_row+4)(R8), R11; \
	MOVL   (slice_row+8)(R8), R12; \
	MOVL   (slice_row+12)(R8), R13; \
	VMOVSD X0, (DI)(R10*8); \
	VMOVSD X1, (DI)(R11*8); \
	VMOVSD X2, (DI)(R12*8); \
	VMOVSD X3, (DI)(R13*8); \
	ADDQ   $slice__size, R8; \
	DECQ   CX; \
	JNE    next; \
done: \
	VZEROUPPER; \
	RET

#define CLEAR1 VXORPD X0, X0, X0
#define CLEAR4 CLEAR1; VXORPD X1, X1, X1; VXORPD X2, X2, X2; VXORPD X3, X3, X3

#define SUM \
	VADDSD (SI)(R10*8), X0, X0; \
	VADDSD (SI)(R11*8), X1, X1; \
	VADDSD (SI)(R12*8), X2, X2; \
	VADDSD (SI)(R13*8), X3, X3

#define DOT \
	VMOVSD      (SI)(R10*8), X4; \
	VMOVHPD     (SI)(R11*8), X4, X4; \
	VMOVSD      (SI)(R12*8), X5; \
	VMOVHPD     (SI)(R13*8), X5, X5; \
	VINSERTF128 $1, X5, Y4, Y4; \
	VFMADD231PD (R9), Y4, Y0; \
	ADDQ        $32, R9

#define UNPACK VEXTRACTF128 $1, Y0, X2; VUNPCKHPD X0, X0, X1; VUNPCKHPD X2, X2, X3

#define ARGUMENTS \
	MOVQ dst_base+0(FP), DI; \
	MOVQ x_base+24(FP), SI; \
	MOVQ slices_base+48(FP), R8; \
	MOVQ slices_len+56(FP), CX; \
	MOVQ index_base+72(FP), DX

TEXT ·sumSlices16(SB), NOSPLIT, $0-96
	OR_TWIN(·sumSlices16Go)
	ARGUMENTS
	SLICES(CLEAR4, MOVWLZX, 2, SUM, NOP)

TEXT ·sumSlices32(SB), NOSPLIT, $0-96
	OR_TWIN(·sumSlices32Go)
	ARGUMENTS
	SLICES(CLEAR4, MOVL, 4, SUM, NOP)

TEXT ·dotSlices16(SB), NOSPLIT, $0-120
	OR_TWIN(·dotSlices16Go)
	ARGUMENTS
	MOVQ value_base+96(FP), R9
	SLICES(CLEAR1, MOVWLZX, 2, DOT, UNPACK)

TEXT ·dotSlices32(SB), NOSPLIT, $0-120
	OR_TWIN(·dotSlices32Go)
	ARGUMENTS
	MOVQ value_base+96(FP), R9
	SLICES(CLEAR1, MOVL, 4, DOT, UNPACK)
