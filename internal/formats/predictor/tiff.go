package predictor

// subtractLeft applies the horizontal predictor to one row, in place.
func (p Predictor) subtractLeft(row []byte) {
	for i := p.sampleCount(row) - 1; i >= p.Samples; i-- {
		p.setSample(row, i, p.sample(row, i)-p.sample(row, i-p.Samples))
	}
}

// addLeft undoes subtractLeft.
func (p Predictor) addLeft(row []byte) {
	if p.Bits == 8 { // by far the most common case
		addBytes(row, p.Samples)
		return
	}
	for i := p.Samples; i < p.sampleCount(row); i++ {
		p.setSample(row, i, p.sample(row, i)+p.sample(row, i-p.Samples))
	}
}

// addBytes adds to each byte the one that is stride places before it.
func addBytes(row []byte, stride int) {
	for i := stride; i < len(row); i++ {
		row[i] += row[i-stride]
	}
}

// sampleCount returns the number of whole samples in a row, which may be short.
func (p Predictor) sampleCount(row []byte) int {
	return min(p.Columns*p.Samples, len(row)*8/p.Bits)
}

// byteIndex returns the position in a row of byte b of sample i, where byte 0
// is the most significant. The samples must be whole bytes.
func (p Predictor) byteIndex(i, b int) int {
	size := p.Bits / 8
	if p.LittleEndian {
		b = size - 1 - b
	}
	return i*size + b
}

// sample returns sample i of a row. Samples that are not whole bytes are packed
// with the most significant bit first.
func (p Predictor) sample(row []byte, i int) (value uint64) {
	if p.Bits%8 == 0 {
		for b := range p.Bits / 8 {
			value = value<<8 | uint64(row[p.byteIndex(i, b)])
		}
		return value
	}
	for bit := i * p.Bits; bit < (i+1)*p.Bits; bit++ {
		value = value<<1 | uint64(row[bit/8]>>(7-bit%8)&1)
	}
	return value
}

// setSample stores the low bits of value as sample i of a row.
func (p Predictor) setSample(row []byte, i int, value uint64) {
	if p.Bits%8 == 0 {
		for b := p.Bits/8 - 1; b >= 0; b, value = b-1, value>>8 {
			row[p.byteIndex(i, b)] = byte(value)
		}
		return
	}
	for bit := (i+1)*p.Bits - 1; bit >= i*p.Bits; bit, value = bit-1, value>>1 {
		shift := 7 - bit%8
		row[bit/8] = row[bit/8]&^(1<<shift) | byte(value&1)<<shift
	}
}

// appendFloatDifferences applies the floating-point predictor to a whole row.
// The most significant bytes of all samples come first, then the next bytes,
// and so on. Then each byte is replaced by its difference from the byte one
// pixel before it.
func (p Predictor) appendFloatDifferences(dst, row []byte) []byte {
	start := len(dst)
	for b := range p.Bits / 8 {
		for i := range p.Columns * p.Samples {
			dst = append(dst, row[p.byteIndex(i, b)])
		}
	}
	for i := len(dst) - 1; i >= start+p.Samples; i-- {
		dst[i] -= dst[i-p.Samples]
	}
	return dst
}

// floatPixels undoes appendFloatDifferences. It overwrites planes.
func (p Predictor) floatPixels(planes []byte) []byte {
	addBytes(planes, p.Samples)
	row, count := make([]byte, len(planes)), p.Columns*p.Samples
	for at, value := range planes {
		row[p.byteIndex(at%count, at/count)] = value
	}
	return row
}
