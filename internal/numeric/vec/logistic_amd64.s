//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "dispatch_amd64.h"

// Both kernels take a multiple of four elements. DI z, SI the labels, R8 the constants.

// EXP turns t = Y0, from floor to ceiling, into exp(t) = Y1·Y2/Y3, and leaves the division to its
// user, who has one to make anyway. With t = k·ln 2 + r, Y1 = 2^k and exp(r) = (P + Q)/(P − Q),
// where P is even in r and Q is odd.
#define EXP \
	VMOVUPD      series_round(R8), Y1; \
	VFMADD231PD  series_log2e(R8), Y0, Y1; \
	VSUBPD       series_round(R8), Y1, Y2; \
	VPSLLQ       $52, Y1, Y1; \
	VFNMADD231PD series_ln2High(R8), Y2, Y0; \
	VFNMADD231PD series_ln2Low(R8), Y2, Y0; \
	VMULPD       Y0, Y0, Y4; \
	VMOVAPD      Y8, Y3; \
	VFMADD213PD  Y9, Y4, Y3; \
	VFMADD213PD  Y10, Y4, Y3; \
	VFMADD213PD  Y11, Y4, Y3; \
	VMOVAPD      Y12, Y5; \
	VFMADD213PD  Y13, Y4, Y5; \
	VFMADD213PD  series_q1(R8), Y4, Y5; \
	VMOVAPD      Y3, Y2; \
	VFMADD231PD  Y0, Y5, Y2; \
	VFNMADD231PD Y0, Y5, Y3

#define LOAD_CONSTANTS \
	LEAQ    ·constants(SB), R8; \
	VMOVUPD series_p6(R8), Y8; \
	VMOVUPD series_p4(R8), Y9; \
	VMOVUPD series_p2(R8), Y10; \
	VMOVUPD series_one(R8), Y11; \
	VMOVUPD series_q5(R8), Y12; \
	VMOVUPD series_q3(R8), Y13; \
	VMOVUPD series_floor(R8), Y14; \
	VMOVUPD series_ceiling(R8), Y15

// TERMS is one step of Horner's rule in s⁴ = Y3, for the even terms in Y4 and the odd in Y5.
#define TERMS(k) \
	VFMADD213PD (series_atanh+64*k)(R8), Y3, Y4; \
	VFMADD213PD (series_atanh+64*k+32)(R8), Y3, Y5

// On a NaN, VMIN and VMAX return the operand written first, which is always the data.

TEXT ·logisticSlope(SB), NOSPLIT, $0-48
	OR_TWIN(·logisticSlopeGo)
	MOVQ z_base+0(FP), DI
	MOVQ z_len+8(FP), CX
	MOVQ b_base+24(FP), SI
	SHRQ $2, CX
	JEQ  done
	LOAD_CONSTANTS

loop:
	VMOVUPD      (SI), Y6
	VMULPD       (DI), Y6, Y0
	VMAXPD       Y0, Y14, Y0
	VMINPD       Y0, Y15, Y0
	EXP
	VMULPD       Y3, Y6, Y6
	VFNMSUB231PD Y1, Y2, Y3
	VDIVPD       Y3, Y6, Y0   // −b/(1 + exp t) = b·Y3/(−Y1·Y2 − Y3)
	VMOVUPD      Y0, (DI)
	ADDQ         $32, SI
	ADDQ         $32, DI
	DECQ         CX
	JNE          loop
	VZEROUPPER

done:
	RET

// With the margin m and e = exp(−|m|), the loss is log(1 + e) − min(m, 0), and log(1 + e) is
// 2·atanh(s) = 2s(1 + s²/3 + s⁴/5 + …) for s = e/(2 + e) ≤ 1/3.
TEXT ·logisticLoss(SB), NOSPLIT, $0-48
	OR_TWIN(·logisticLossGo)
	MOVQ   z_base+0(FP), DI
	MOVQ   z_len+8(FP), CX
	MOVQ   b_base+24(FP), SI
	SHRQ   $2, CX
	JEQ    done
	LOAD_CONSTANTS
	VXORPD Y7, Y7, Y7

loop:
	VMOVUPD     (SI), Y6
	VMULPD      (DI), Y6, Y6
	VORPD       series_sign(R8), Y6, Y0
	VMAXPD      Y0, Y14, Y0
	VMINPD      Y6, Y7, Y6
	EXP
	VMULPD      Y1, Y2, Y2
	VADDPD      Y3, Y3, Y3
	VADDPD      Y2, Y3, Y3
	VDIVPD      Y3, Y2, Y0
	VMULPD      Y0, Y0, Y2
	VMULPD      Y2, Y2, Y3
	VMOVUPD     (series_atanh+64*7)(R8), Y4
	VMOVUPD     (series_atanh+64*7+32)(R8), Y5
	TERMS(6)
	TERMS(5)
	TERMS(4)
	TERMS(3)
	TERMS(2)
	TERMS(1)
	TERMS(0)
	VFMADD231PD Y2, Y5, Y4
	VADDPD      Y0, Y0, Y0
	VMULPD      Y0, Y2, Y2
	VFMADD231PD Y2, Y4, Y0
	VSUBPD      Y6, Y0, Y0
	VMOVUPD     Y0, (DI)
	ADDQ        $32, SI
	ADDQ        $32, DI
	DECQ        CX
	JNE         loop
	VZEROUPPER

done:
	RET
