"""One `WindowShape` a file. Each imports its kernels only when it builds."""
