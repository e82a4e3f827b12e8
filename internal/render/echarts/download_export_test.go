package echarts

import (
	"context"
	"io"
	"time"
)

// CopyFrom is Copy with another address in the place of the CDN's, and another timeout.
func CopyFrom(ctx context.Context, notices io.Writer, address string, stall time.Duration) ([]byte, error) {
	return find(ctx, notices, []source{npmSource(stall), webSource(address, stall)})
}
