// Package sort stands in for the standard package's binary search, whose time goes into calls of a cell's function.
package sort

// Search returns the first index below n that holds, or n. It tries the same indexes as the standard one.
func Search(n int, holds func(int) bool) int {
	low := 0
	for low < n {
		if middle := low + (n-low)>>1; holds(middle) {
			n = middle
		} else {
			low = middle + 1
		}
	}
	return low
}
