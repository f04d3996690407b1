//go:build !darwin

package report

func sysctlCPU() string { return "" }
