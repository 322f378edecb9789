package postgres

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// Insert encodes the packed rows straight into COPY's binary format. The driver's
// CopyFrom would allocate for every value.
func (*dialect) Insert(ctx context.Context, conn *sql.Conn, t *rows.Table, batch []rows.Rows) error {
	return conn.Raw(func(raw any) error {
		data := &copyData{table: t, batch: batch, row: make([]rows.Value, len(t.Columns)), unread: []byte("PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00")}
		statement := fmt.Sprintf(`COPY %s (%s) FROM STDIN (FORMAT binary)`, rows.Quote(t.Name), t.ColumnList())
		_, err := raw.(*stdlib.Conn).Conn().PgConn().CopyFrom(ctx, data, statement)
		return err
	})
}

// copyData encodes rows as they are read, so that the server works meanwhile.
type copyData struct {
	table          *rows.Table
	batch          []rows.Rows
	rest           rows.Cursor // of the block that is being encoded
	row            []rows.Value
	buffer, unread []byte
}

func (c *copyData) Read(p []byte) (int, error) {
	if len(c.unread) == 0 {
		// Only as many rows are encoded as p takes, however large a block is.
		for c.buffer = c.buffer[:0]; (len(c.rest) > 0 || len(c.batch) > 0) && len(c.buffer) < len(p); {
			if len(c.rest) == 0 {
				c.rest, c.batch = c.batch[0].Data, c.batch[1:]
			} else {
				c.rest.Fill(c.row)
				c.buffer = appendRow(c.buffer, c.table, c.row)
			}
		}
		if c.unread = c.buffer; len(c.unread) == 0 && len(c.rest) == 0 && len(c.batch) == 0 {
			return 0, io.EOF
		}
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

var be = binary.BigEndian

func appendRow(out []byte, t *rows.Table, row []rows.Value) []byte {
	out = be.AppendUint16(out, uint16(len(t.Columns)))
	for i := range t.Columns {
		switch v := &row[i]; {
		case v.Kind == rows.KindNull:
			out = be.AppendUint32(out, math.MaxUint32)
		case v.Kind == rows.KindInt:
			out = be.AppendUint64(be.AppendUint32(out, 8), uint64(v.Int))
		case t.Columns[i].Type == rows.Amount:
			out = appendNumeric(out, v.Bytes)
		default:
			out = append(be.AppendUint32(out, uint32(len(v.Bytes))), v.Bytes...)
		}
	}
	return out
}

// appendNumeric encodes an integer: the number of its digits in base 10,000, the
// first one's exponent, the sign, no decimals, and those digits.
func appendNumeric(out, text []byte) []byte {
	var sign, digit uint16
	text, negative := bytes.CutPrefix(text, []byte("-"))
	if negative {
		sign = 0x4000
	}
	digits := uint16(len(text)+3) / 4
	out = be.AppendUint32(out, 8+2*uint32(digits))
	for _, field := range [...]uint16{digits, digits - 1, sign, 0} {
		out = be.AppendUint16(out, field)
	}
	for i, c := range text {
		if digit = digit*10 + uint16(c-'0'); (len(text)-i)%4 == 1 {
			out, digit = be.AppendUint16(out, digit), 0
		}
	}
	return out
}
