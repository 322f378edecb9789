package replay_test

import (
	"testing"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }
