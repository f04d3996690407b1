package external

import "reflect"

// Clone copies a decision with the slices in it, at any depth of exported fields.
// Decisions are made of numbers, slices and structs, so pointers and maps stay shared.
func Clone[T any](decision T) T {
	unshare(reflect.ValueOf(&decision).Elem())
	return decision
}

// unshare replaces each slice within a value by a copy.
func unshare(v reflect.Value) {
	if !v.CanSet() || v.IsZero() {
		return
	}
	switch v.Kind() {
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			unshare(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			unshare(v.Field(i))
		}
	case reflect.Interface:
		held := reflect.New(v.Elem().Type()).Elem()
		held.Set(v.Elem())
		unshare(held)
		v.Set(held)
	}
}
