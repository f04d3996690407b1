package cli

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// integerFlag is a flag for a whole number. The library's own would read 010 as octal, and job
// scripts pad their numbers with zeros.
type integerFlag[T int | uint64] struct{ value *T }

func integer[T int | uint64](value *T, byDefault T) integerFlag[T] {
	*value = byDefault
	return integerFlag[T]{value}
}

var leadingZeros = regexp.MustCompile(`^([+-]?)0[0_]*(\d)`)

func (f integerFlag[T]) String() string { return fmt.Sprint(*f.value) }
func (f integerFlag[T]) Type() string   { return fmt.Sprintf("%T", *f.value) }

func (f integerFlag[T]) Set(text string) (err error) {
	text = leadingZeros.ReplaceAllString(text, "$1$2")
	switch value := any(f.value).(type) {
	case *uint64:
		*value, err = strconv.ParseUint(text, 0, 64)
	case *int:
		var wide int64
		wide, err = strconv.ParseInt(text, 0, strconv.IntSize)
		*value = int(wide)
	}
	if err != nil {
		return errors.New("it must be a whole number within the limits")
	}
	return nil
}
