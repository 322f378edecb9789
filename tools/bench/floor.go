package main

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum/crypto"
	_ "github.com/mattn/go-sqlite3" // the driver
	"golang.org/x/sync/errgroup"
)

// floorCommand is the argument that makes this program run floor, in a process of its own.
const floorCommand = "floor"

// floorInput is prepared in advance, so that the floor does not have to decode any block.
type floorInput struct {
	Dir string
	// For each block: its signatures, and its number of transactions and logs.
	Signatures [][]signature
	Rows       []int
}

// timeFloor runs the floor in a new process. The floor reports its own time, which
// leaves out reading its input.
func (c *chain) timeFloor(ctx context.Context, db string) (sample, error) {
	var input, output bytes.Buffer
	if err := gob.NewEncoder(&input).Encode(c.floor); err != nil {
		return sample{}, err
	}
	cmd := exec.CommandContext(ctx, os.Args[0], floorCommand, db)
	cmd.Stdin, cmd.Stdout = &input, &output
	s, err := timed(cmd)
	if err == nil {
		s.wall, err = time.ParseDuration(output.String())
	}
	return s, err
}

// floor does only the work that no verifying indexer can avoid: it reads and
// decompresses each file, hashes its bytes twice, recovers its senders, and
// inserts a bare row for each transaction and log. It decodes nothing, keeps no
// order, builds no index, and each core writes to a database of its own.
func floor(db string) error {
	debug.SetGCPercent(400) // as hlevm does
	var input floorInput
	if err := gob.NewDecoder(os.Stdin).Decode(&input); err != nil {
		return err
	}
	var next atomic.Int64
	var cores errgroup.Group
	start := time.Now()
	for core := range runtime.GOMAXPROCS(0) {
		cores.Go(func() error { return input.floorCore(fmt.Sprint(db, core), &next) })
	}
	err := cores.Wait()
	fmt.Print(time.Since(start))
	return err
}

// openBare opens a database with the settings that hlevm's writer has.
func openBare(path, schema string) (*sql.DB, error) {
	db, err := sql.Open("sqlite3", path+"?_mutex=no")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	_, err = db.Exec(`PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
		PRAGMA cache_size = -16384; PRAGMA wal_autocheckpoint = 4096;` + schema)
	return db, err
}

func (c *floorInput) floorCore(path string, next *atomic.Int64) error {
	db, err := openBare(path, `CREATE TABLE bare (block_number, row_index, address, topic0, topic1, topic2, data); BEGIN`)
	if err != nil {
		return err
	}
	defer db.Close()
	insert, err := db.Prepare(`INSERT INTO bare VALUES (?, ?, ?, ?, ?, ?, ?)`)
	if err != nil {
		return err
	}
	defer insert.Close()

	files := newFileReader(c.Dir)
	for done := 1; ; done++ {
		n := int(next.Add(1))
		if n > len(c.Rows) {
			_, err := db.Exec(`COMMIT`)
			return errors.Join(err, db.Close())
		}
		b, err := files.read(uint64(n))
		if err != nil {
			return err
		}
		crypto.Keccak256(b)
		crypto.Keccak256(b)
		for i := range c.Signatures[n-1] {
			if _, err := crypto.Ecrecover(c.Signatures[n-1][i].Hash[:], c.Signatures[n-1][i].Bytes[:]); err != nil {
				return err
			}
		}
		// The values are the block's bytes, cut to the sizes of a typical log.
		for i := range c.Rows[n-1] {
			if _, err := insert.Exec(n, i, b[i:][:20], b[i+20:][:32], b[i+52:][:32], b[i+84:][:32], b[i+116:][:64]); err != nil {
				return err
			}
		}
		if done%500 == 0 {
			if _, err := db.Exec(`COMMIT; BEGIN`); err != nil {
				return err
			}
		}
	}
}
