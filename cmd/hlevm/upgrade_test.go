package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestUpgradeScripts(t *testing.T) {
	t.Parallel()
	binary, blocks := released.Binary(t), testenv.Shared(t, "archive-system")
	runScripts(t, "upgrade", func(env *testscript.Env) error {
		env.Setenv("RELEASED", binary)
		env.Setenv("BLOCKS", blocks)
		return nil
	}, nil)
}
