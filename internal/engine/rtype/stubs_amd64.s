#include "textflag.h"
#include "stubs.h"

// The stubs leave every argument where it is. DX carries a closure, and R12 is scratch.
#define STUB(n) MOVL $(n), DX; JMP enter<>(SB)

TEXT stubs<>(SB), NOSPLIT|NOFRAME, $0-0
	STUBS

TEXT enter<>(SB), NOSPLIT|NOFRAME, $0-0
	LEAQ ·closures(SB), R12
	MOVQ -8(R12)(DX*8), DX
	MOVQ (DX), R12
	JMP  R12

TEXT ·firstStub(SB), NOSPLIT, $0-8
	LEAQ stubs<>(SB), AX
	MOVQ AX, ret+0(FP)
	RET

TEXT ·goroutine(SB), NOSPLIT, $0-8
	MOVQ TLS, CX
	MOVQ 0(CX)(TLS*1), AX
	MOVQ AX, ret+0(FP)
	RET
