package predictor

import "fmt"

// The filters of PNG, as the byte before each row names them.
const (
	filterNone = iota
	filterSub
	filterUp
	filterAverage
	filterPaeth
)

// appendFiltered appends the byte that names a filter, and then the row under
// that filter. above is the previous row, or nil for the first.
func (p Predictor) appendFiltered(dst, row, above []byte) []byte {
	filter := byte(p.Method - PNGNone)
	if p.Method == PNGOptimum {
		filter = p.bestFilter(row, above)
	}
	dst = append(dst, filter)
	for i, b := range row {
		dst = append(dst, b-p.predict(filter, row, above, i))
	}
	return dst
}

// bestFilter returns the filter whose differences have the smallest sum of
// absolute values, which is the usual rule.
func (p Predictor) bestFilter(row, above []byte) (best byte) {
	var least int64
	for filter := range byte(filterPaeth + 1) {
		var sum int64
		for i, b := range row {
			sum += int64(abs(int(int8(b - p.predict(filter, row, above, i)))))
		}
		if filter == filterNone || sum < least {
			best, least = filter, sum
		}
	}
	return best
}

// unfilter turns one row of differences into pixels, in place.
func (p Predictor) unfilter(filter byte, row, above []byte) error {
	if filter > filterPaeth {
		return fmt.Errorf("a row names PNG filter %d, and only 0 to 4 exist", filter)
	}
	for i := range row {
		row[i] += p.predict(filter, row, above, i)
	}
	return nil
}

// predict returns the filter's prediction of row[i], from the bytes before it
// and above it. Bytes outside the image count as zero.
func (p Predictor) predict(filter byte, row, above []byte, i int) byte {
	var left, up, upLeft int
	before := i - (p.Samples*p.Bits+7)/8
	if before >= 0 {
		left = int(row[before])
	}
	if above != nil {
		up = int(above[i])
		if before >= 0 {
			upLeft = int(above[before])
		}
	}
	switch filter {
	case filterSub:
		return byte(left)
	case filterUp:
		return byte(up)
	case filterAverage:
		return byte((left + up) / 2)
	case filterPaeth:
		return byte(paeth(left, up, upLeft))
	}
	return 0
}

// paeth returns the neighbour that is nearest to left + up - upLeft.
func paeth(left, up, upLeft int) int {
	estimate, nearest := left+up-upLeft, left
	for _, neighbour := range [...]int{up, upLeft} {
		if abs(estimate-neighbour) < abs(estimate-nearest) {
			nearest = neighbour
		}
	}
	return nearest
}

func abs(x int) int { return max(x, -x) }
