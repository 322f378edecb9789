package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
)

// replay builds and runs replay's benchmark, which must lie beside the engine to use it.
func (b *bench) replay(ctx context.Context, only string) error {
	if err := b.setUp(ctx); err != nil {
		return err
	}
	program := b.path("replaybench")
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", program, "github.com/hlevm/hlevm/indexer/internal/replaybench").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	fmt.Printf("%d cores of %s, %s.\n\n", runtime.GOMAXPROCS(0), processor(), runtime.Version())
	cmd := exec.CommandContext(ctx, program, "-dir", b.dir, "-hlevm", b.binary, "-only", only, "-blocks", strconv.Itoa(b.blocks), "-rounds", strconv.Itoa(b.rounds))
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}
