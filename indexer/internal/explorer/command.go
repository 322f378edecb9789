package explorer

import (
	"fmt"
	"strings"

	"github.com/hlevm/hlevm/internal/codec/term"
)

// command spells an hlevm command for the index's network.
func (v *visit) command(name string, arguments ...string) string {
	return strings.Join(append([]string{"hlevm", name, "--network", term.ShellWord(v.net.Name)}, arguments...), " ")
}

// toIndex adds to a refusal the command that puts a block into this index.
func (v *visit) toIndex(number int64, why error) error {
	location := v.db.Dialect.Location()
	db, remark := term.ShellWord(location), "Run it on the machine that has the index."
	if strings.HasPrefix(location, "postgres://") {
		remark = "Set PGUSER and PGPASSWORD to a role that may write."
	}
	if term.Text(location) != location { // it would not come through a page and a terminal unchanged
		db, remark = `"${HLEVM_DB:?}"`, "First set HLEVM_DB to the index's path."
	}
	return advised{why, wayOut{
		Command: v.command("index", "--db", db, fmt.Sprintf("--from %d --to %[1]d", number)),
		Remark:  remark + " It asks the network's RPC, unless you add --source.",
	}}
}
