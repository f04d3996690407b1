package report

import "syscall"

func sysctlCPU() string {
	name, _ := syscall.Sysctl("machdep.cpu.brand_string")
	return name
}
