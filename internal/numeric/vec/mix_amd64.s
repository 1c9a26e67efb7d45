//go:build !purego

#include "textflag.h"
#include "dispatch_amd64.h"

// mix and mulVecT both form a weighted sum of vectors, a block of columns at a time, with the
// block's sums in registers until every vector is in. A block has 32 columns, except the last,
// which has 4 to 35. Its final vector, Y0, ends at the block's end and may overlap the one before:
// both then compute the same numbers, and nothing is stored until all is read, so there is no tail.
//
// DI dst, CX bytes left, AX the block's offset, BX the offset of Y0 within it, Y15 the weight.

#define EACH1(op, p) op((p)(BX*1), Y0)
#define EACH2(op, p) EACH1(op, p); op(0(p), Y1)
#define EACH3(op, p) EACH2(op, p); op(32(p), Y2)
#define EACH4(op, p) EACH3(op, p); op(64(p), Y3)
#define EACH5(op, p) EACH4(op, p); op(96(p), Y4)
#define EACH6(op, p) EACH5(op, p); op(128(p), Y5)
#define EACH7(op, p) EACH6(op, p); op(160(p), Y6)
#define EACH8(op, p) EACH7(op, p); op(192(p), Y7)
#define EACH9(op, p) EACH8(op, p); op(224(p), Y8)

#define ZERO(mem, reg) VXORPD reg, reg, reg
#define START(mem, reg) VMULPD mem, Y15, reg
#define ADD(mem, reg) VFMADD231PD mem, Y15, reg
#define STORE(mem, reg) VMOVUPD reg, mem

#define START1(mem, reg) VMULSD mem, X15, X0
#define ZERO1(mem, reg) VXORPD X0, X0, X0
#define ADD1(mem, reg) VFMADD231SD mem, X15, X0
#define STORE1(mem, reg) VMOVSD X0, mem

// BLOCKS runs body over every block. Fewer than four columns go one at a time.
#define BLOCKS(body) \
	SHLQ $3, CX; \
	JEQ  done; \
	XORQ AX, AX; \
	CMPQ CX, $32; \
	JLT  narrow; \
block: \
	LEAQ -32(CX), BX; \
	CMPQ CX, $128; \
	JGT  over4; \
	CMPQ CX, $96; \
	JGT  four; \
	CMPQ CX, $64; \
	JGT  three; \
	CMPQ CX, $32; \
	JGT  two; \
	body(EACH1, ZERO, START, ADD, STORE, loop1, end1); JMP done; \
two: \
	body(EACH2, ZERO, START, ADD, STORE, loop2, end2); JMP done; \
three: \
	body(EACH3, ZERO, START, ADD, STORE, loop3, end3); JMP done; \
four: \
	body(EACH4, ZERO, START, ADD, STORE, loop4, end4); JMP done; \
over4: \
	CMPQ CX, $288; \
	JGE  full; \
	CMPQ CX, $256; \
	JGT  nine; \
	CMPQ CX, $224; \
	JGT  eight; \
	CMPQ CX, $192; \
	JGT  seven; \
	CMPQ CX, $160; \
	JGT  six; \
	body(EACH5, ZERO, START, ADD, STORE, loop5, end5); JMP done; \
six: \
	body(EACH6, ZERO, START, ADD, STORE, loop6, end6); JMP done; \
seven: \
	body(EACH7, ZERO, START, ADD, STORE, loop7, end7); JMP done; \
nine: \
	body(EACH9, ZERO, START, ADD, STORE, loop9, end9); JMP done; \
full: \
	MOVQ $224, BX; \
eight: \
	body(EACH8, ZERO, START, ADD, STORE, loop8, end8); \
	ADDQ $256, AX; \
	SUBQ $256, CX; \
	JGT  block; \
	JMP  done; \
narrow: \
	XORQ BX, BX; \
	body(EACH1, ZERO1, START1, ADD1, STORE1, loop0, end0); \
	ADDQ $8, AX; \
	SUBQ $8, CX; \
	JGT  narrow; \
done: \
	VZEROUPPER; \
	RET

// SI own, R8 the weights, R9 the sources, R10 their number, Y14 own's weight.
#define MIX(each, zero, start, add, store, loop, end) \
	LEAQ    (SI)(AX*1), DX; \
	VMOVAPD Y14, Y15; \
	each(start, DX); \
	MOVQ    R9, R12; \
	XORQ    R11, R11; \
	TESTQ   R10, R10; \
	JEQ     end; \
loop: \
	MOVQ    (R12), DX; \
	TESTQ   DX, DX; \
	CMOVQEQ SI, DX; \
	ADDQ    AX, DX; \
	VBROADCASTSD (R8)(R11*8), Y15; \
	each(add, DX); \
	ADDQ    $24, R12; \
	INCQ    R11; \
	CMPQ    R11, R10; \
	JLT     loop; \
end: \
	LEAQ    (DI)(AX*1), DX; \
	each(store, DX)

// SI the matrix, R8 the weights, R9 the bytes in a row, R10 the number of rows.
#define ROWS(each, zero, start, add, store, loop, end) \
	LEAQ  (SI)(AX*1), DX; \
	each(zero, DX); \
	XORQ  R11, R11; \
	TESTQ R10, R10; \
	JEQ   end; \
loop: \
	VBROADCASTSD (R8)(R11*8), Y15; \
	each(add, DX); \
	ADDQ  R9, DX; \
	INCQ  R11; \
	CMPQ  R11, R10; \
	JLT   loop; \
end: \
	LEAQ  (DI)(AX*1), DX; \
	each(store, DX)

TEXT ·mix(SB), NOSPLIT, $0-104
	OR_TWIN(·mixGo)
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD w0+24(FP), Y14
	MOVQ         own_base+32(FP), SI
	MOVQ         w_base+56(FP), R8
	MOVQ         src_base+80(FP), R9
	MOVQ         src_len+88(FP), R10
	BLOCKS(MIX)

TEXT ·mulVecT(SB), NOSPLIT, $0-72
	OR_TWIN(·mulVecTGo)
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ x_base+48(FP), R8
	MOVQ x_len+56(FP), R10
	LEAQ (CX*8), R9
	BLOCKS(ROWS)
