// Package sql stands in for the generic types of database/sql.
package sql

import (
	"database/sql/driver"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// A Null is a value from a database that may be NULL.
type Null[T any] struct {
	V     T
	Valid bool
}

// Scan stores a column's value.
func (n *Null[T]) Scan(value any) error {
	if value == nil {
		*n = Null[T]{}
		return nil
	}
	n.Valid = true
	return compiled.Scan(&n.V, value)
}

// Value returns the value for a driver.
func (n Null[T]) Value() (driver.Value, error) {
	if !n.Valid {
		return nil, nil
	}
	return driver.DefaultParameterConverter.ConvertValue(n.V)
}
