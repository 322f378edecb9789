package sqlite

/*
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// The driver compiles SQLite into the program. Its header cannot be included from
// here, so the functions that we call are declared again.
typedef struct sqlite3 sqlite3;
typedef struct sqlite3_stmt sqlite3_stmt;
int sqlite3_prepare_v2(sqlite3*, const char*, int, sqlite3_stmt**, const char**);
int sqlite3_bind_null(sqlite3_stmt*, int);
int sqlite3_bind_int64(sqlite3_stmt*, int, long long);
int sqlite3_bind_blob(sqlite3_stmt*, int, const void*, int, void(*)(void*));
int sqlite3_bind_text(sqlite3_stmt*, int, const char*, int, void(*)(void*));
int sqlite3_bind_parameter_count(sqlite3_stmt*);
int sqlite3_column_count(sqlite3_stmt*);
int sqlite3_column_type(sqlite3_stmt*, int);
int sqlite3_column_bytes(sqlite3_stmt*, int);
long long sqlite3_column_int64(sqlite3_stmt*, int);
const void *sqlite3_column_blob(sqlite3_stmt*, int);
int sqlite3_step(sqlite3_stmt*);
int sqlite3_reset(sqlite3_stmt*);
int sqlite3_finalize(sqlite3_stmt*);
int sqlite3_extended_errcode(sqlite3*);
const char *sqlite3_errmsg(sqlite3*);

enum { kind_null, kind_int, kind_blob, kind_text };         // rows.Kind
enum { type_int = 1, type_blob = 4, type_null = 5 };        // SQLite's types
enum { no_memory = 7, too_few = 25, row = 100, done = 101 }; // SQLite's result codes

// packed is a rows.Rows that C allocates.
typedef struct { uint8_t *data; size_t size, room; int count; } packed;

static inline uint32_t read32(const uint8_t *p) {
	return p[0] | p[1] << 8 | p[2] << 16 | (uint32_t)p[3] << 24;
}

// bind binds the packed value at *at, and moves past it. SQLite does not copy the
// value, which is safe because the statement does not outlive the call from Go.
static inline int bind(sqlite3_stmt *statement, int i, const uint8_t **at) {
	int kind = *(*at)++;
	const uint8_t *p = *at;
	if (kind == kind_null) return sqlite3_bind_null(statement, i);
	if (kind == kind_int) {
		*at += 8;
		return sqlite3_bind_int64(statement, i, (long long)(read32(p) | (uint64_t)read32(p + 4) << 32));
	}
	int size = (int)read32(p);
	*at += 4 + size;
	return kind == kind_blob ? sqlite3_bind_blob(statement, i, p + 4, size, 0)
		: sqlite3_bind_text(statement, i, (const char*)p + 4, size, 0);
}

// pack appends the row that a statement has just given.
static int pack(sqlite3_stmt *statement, packed *out) {
	for (int i = 0; i < sqlite3_column_count(statement); i++) {
		int type = sqlite3_column_type(statement, i), sized = type != type_int && type != type_null;
		const void *bytes = sized ? sqlite3_column_blob(statement, i) : 0;
		size_t size = bytes ? sqlite3_column_bytes(statement, i) : 0;
		if (out->size + 9 + size > out->room) {
			uint8_t *larger = realloc(out->data, out->room = 2 * (out->size + 9 + size));
			if (!larger) return no_memory;
			out->data = larger;
		}
		uint8_t *p = out->data + out->size;
		*p++ = type == type_null ? kind_null : type == type_int ? kind_int : type == type_blob ? kind_blob : kind_text;
		uint64_t n = type == type_int ? (uint64_t)sqlite3_column_int64(statement, i) : size;
		for (int left = sized ? 4 : type == type_int ? 8 : 0; left--; n >>= 8) *p++ = (uint8_t)n;
		if (size) memcpy(p, bytes, size);
		out->size = p + size - out->data;
	}
	out->count++;
	return 0;
}

// run runs a statement `times` times, each time with the next packed values from
// *offset on, and appends the rows that it gives to out.
// It returns 0, or SQLite's extended error code.
static int run(sqlite3 *db, const char *sql, int times, const uint8_t *data, size_t size, size_t *offset, packed *out) {
	sqlite3_stmt *statement = 0;
	const uint8_t *p = data + *offset;
	int code = sqlite3_prepare_v2(db, sql, -1, &statement, 0);
	int parameters = sqlite3_bind_parameter_count(statement);
	for (; times > 0 && !code; times--) {
		for (int i = 1; i <= parameters && !code; i++) {
			code = p < data + size ? bind(statement, i, &p) : too_few;
		}
		while (!code && (code = sqlite3_step(statement)) == row) code = pack(statement, out);
		if (code == done) code = sqlite3_reset(statement);
	}
	if (code && (sqlite3_extended_errcode(db) & 0xff) == code) code = sqlite3_extended_errcode(db);
	sqlite3_finalize(statement);
	*offset = p - data;
	return code;
}
*/
import "C"

import (
	"context"
	"database/sql"
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/mattn/go-sqlite3"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// bulk is a statement that is run for many rows of parameters.
type bulk struct {
	// text spells the statement, given a list of rows such as "(?,?),(?,?)".
	text func(list string) string
	// in describes the parameters, and out the rows that the statement gives, if any.
	in, out *rows.Table
	// atOnce is how many rows of parameters one statement takes.
	atOnce int
}

func (b bulk) spell(count int) string {
	row := ",(" + strings.Repeat(",?", len(b.in.Columns))[1:] + ")"
	return b.text(strings.Repeat(row, count)[1:])
}

// run binds and reads packed rows in C. The driver would box each value and cross
// from Go to C for it, all on the one core that writes. With a driver whose
// connection is out of reach, the rows go through database/sql instead.
func (b bulk) run(ctx context.Context, conn *sql.Conn, in rows.Rows) (out rows.Rows, err error) {
	if in.Count == 0 {
		return out, nil
	}
	var db unsafe.Pointer
	err = conn.Raw(func(driverConn any) (err error) {
		if db = handleOf(driverConn); db != nil {
			out, err = b.runInC((*C.sqlite3)(db), in)
		}
		return err
	})
	if err == nil && db == nil {
		return b.runThroughDriver(ctx, conn, in)
	}
	return out, err
}

// handleField is the driver's private field that holds SQLite's own connection.
var handleField = "db"

// handleOf returns SQLite's own connection, or nil if this version of the driver
// keeps it elsewhere.
func handleOf(driverConn any) unsafe.Pointer {
	conn, ok := driverConn.(*sqlite3.SQLiteConn)
	if !ok {
		return nil
	}
	db := reflect.ValueOf(conn).Elem().FieldByName(handleField)
	if db.Kind() != reflect.Pointer || !strings.HasSuffix(db.Type().String(), "sqlite3") {
		return nil
	}
	return db.UnsafePointer()
}

func (b bulk) runInC(db *C.sqlite3, in rows.Rows) (rows.Rows, error) {
	var out C.packed
	defer func() { C.free(unsafe.Pointer(out.data)) }()
	var offset C.size_t
	var code C.int
	left := in.Count
	for _, size := range []int{b.atOnce, 1} {
		if code != 0 || left < size {
			continue
		}
		text := C.CString(b.spell(size))
		code = C.run(db, text, C.int(left/size), (*C.uint8_t)(unsafe.SliceData(in.Data)), C.size_t(len(in.Data)), &offset, &out)
		C.free(unsafe.Pointer(text))
		left %= size
	}
	switch {
	case code == C.too_few || code == 0 && int(offset) != len(in.Data):
		return rows.Rows{}, fmt.Errorf("the values are not those of %d rows", in.Count)
	case code != 0:
		return rows.Rows{}, describedError(db, code)
	}
	return rows.Rows{Data: C.GoBytes(unsafe.Pointer(out.data), C.int(out.size)), Count: int(out.count)}, nil
}

// describedError adds SQLite's own message to a result code, if the connection has one for it.
// Only the message names a missing table, a violated constraint or a trigger's objection.
func describedError(db *C.sqlite3, code C.int) error {
	err, message := resultError(int(code)), C.GoString(C.sqlite3_errmsg(db))
	if C.sqlite3_extended_errcode(db) != code || message == err.Error() {
		return err
	}
	return fmt.Errorf("%w: %s", err, message)
}

// resultError returns the driver's error for one of SQLite's extended result codes.
func resultError(code int) error {
	if code == 0 {
		return nil
	}
	return sqlite3.Error{Code: sqlite3.ErrNo(code & 0xff), ExtendedCode: sqlite3.ErrNoExtended(code)}
}

func (b bulk) runThroughDriver(ctx context.Context, conn *sql.Conn, in rows.Rows) (out rows.Rows, err error) {
	ctx = context.WithoutCancel(ctx) // as in C, a batch is not interrupted
	text, args := b.spell(1), make([]any, len(b.in.Columns))
	for row := range in.All(b.in) {
		for i, v := range row {
			switch v.Kind {
			case rows.KindNull:
				args[i] = nil
			case rows.KindInt:
				args[i] = v.Int
			case rows.KindBlob:
				args[i] = v.Bytes
			case rows.KindText:
				args[i] = string(v.Bytes)
			}
		}
		var given rows.Rows
		if b.out == nil {
			_, err = conn.ExecContext(ctx, text, args...)
		} else {
			given, err = sqlstore.QueryRows(ctx, conn, b.out, text, args...)
		}
		if err != nil {
			return out, err
		}
		out.Data, out.Count = append(out.Data, given.Data...), out.Count+given.Count
	}
	return out, nil
}
