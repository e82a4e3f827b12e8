#include "textflag.h"
#include "stubs.h"

// The stubs leave every argument where it is. R26 carries a closure, and R16 is scratch.
#define STUB(n) MOVD $(n), R26; B enter<>(SB)

TEXT stubs<>(SB), NOSPLIT|NOFRAME, $0-0
	STUBS

TEXT enter<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVD $·closures(SB), R16
	ADD  R26<<3, R16
	MOVD -8(R16), R26
	MOVD (R26), R16
	B    (R16)

TEXT ·firstStub(SB), NOSPLIT, $0-8
	MOVD $stubs<>(SB), R0
	MOVD R0, ret+0(FP)
	RET

TEXT ·goroutine(SB), NOSPLIT, $0-8
	MOVD g, ret+0(FP)
	RET
