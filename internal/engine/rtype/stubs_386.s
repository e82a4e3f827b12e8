#include "textflag.h"
#include "stubs.h"

// The stubs leave every argument where it is. DX carries a closure, and AX is scratch.
#define STUB(n) MOVL $(n), DX; JMP enter<>(SB)

TEXT stubs<>(SB), NOSPLIT, $0-0
	STUBS

TEXT enter<>(SB), NOSPLIT, $0-0
	LEAL ·closures(SB), AX
	MOVL -4(AX)(DX*4), DX
	MOVL (DX), AX
	JMP  AX

TEXT ·firstStub(SB), NOSPLIT, $0-4
	LEAL stubs<>(SB), AX
	MOVL AX, ret+0(FP)
	RET

TEXT ·goroutine(SB), NOSPLIT, $0-4
	MOVL TLS, CX
	MOVL 0(CX)(TLS*1), AX
	MOVL AX, ret+0(FP)
	RET
