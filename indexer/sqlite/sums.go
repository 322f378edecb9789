package sqlite

/*
#include <stdint.h>
#include <stdlib.h>

// These are declared again for the reason given in packed.go.
typedef struct sqlite3 sqlite3;
typedef struct sqlite3_context sqlite3_context;
typedef struct sqlite3_value sqlite3_value;
typedef void (*hlevm_step)(sqlite3_context*, int, sqlite3_value**);
typedef void (*hlevm_result)(sqlite3_context*);
int sqlite3_create_window_function(sqlite3*, const char*, int, int, void*, hlevm_step, hlevm_result, hlevm_result, hlevm_step, void(*)(void*));
void *sqlite3_aggregate_context(sqlite3_context*, int);
void *sqlite3_user_data(sqlite3_context*);
int sqlite3_value_type(sqlite3_value*);
long long sqlite3_value_int64(sqlite3_value*);
double sqlite3_value_double(sqlite3_value*);
const void *sqlite3_value_blob(sqlite3_value*);
int sqlite3_value_bytes(sqlite3_value*);
void sqlite3_result_text(sqlite3_context*, const char*, int, void(*)(void*));
void sqlite3_result_error(sqlite3_context*, const char*, int);
void sqlite3_result_error_nomem(sqlite3_context*);

extern void hlevmSumStep(sqlite3_context*, int, sqlite3_value**);
extern void hlevmSumInverse(sqlite3_context*, int, sqlite3_value**);
extern void hlevmSumValue(sqlite3_context*);
extern void hlevmSumFinal(sqlite3_context*);

static inline int create_sum(sqlite3 *db, const char *name, uintptr_t index) {
	enum { utf8 = 1, deterministic = 0x800 };
	return sqlite3_create_window_function(db, name, 1, utf8 | deterministic, (void*)index, hlevmSumStep, hlevmSumFinal, hlevmSumValue, hlevmSumInverse, 0);
}

static inline uintptr_t sum_index(sqlite3_context *context) { return (uintptr_t)sqlite3_user_data(context); }

// give_text hands over text from malloc, which SQLite frees.
static inline void give_text(sqlite3_context *context, char *text) { sqlite3_result_text(context, text, -1, free); }
*/
import "C"

import (
	"runtime/cgo"
	"unsafe"

	"github.com/mattn/go-sqlite3"
	"github.com/shopspring/decimal"
)

// sumFunction is an aggregate that can also take a row out again, as a window needs.
type sumFunction struct {
	name string
	read reader
	mean bool
}

var sumFunctions = []sumFunction{{"sum256", readInteger, false}, {"hlevm_sum256", readNumber, false}, {"hlevm_avg", readNumber, true}}

// registerSums goes to SQLite itself, since the driver has no window functions. If its
// connection is out of reach, they are plain aggregates, which SQLite refuses to run
// over a window.
func registerSums(conn *sqlite3.SQLiteConn) (err error) {
	db := handleOf(conn)
	for i, f := range sumFunctions {
		if db == nil {
			err = conn.RegisterAggregator(f.name, func() *sum { return &sum{sumFunction: f} }, true)
		} else {
			name := C.CString(f.name)
			err = resultError(int(C.create_sum((*C.sqlite3)(db), name, C.uintptr_t(i))))
			C.free(unsafe.Pointer(name))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// sum is a sumFunction at work on one group or window.
type sum struct {
	sumFunction
	total total
}

func (s *sum) add(value any, sign int64) error {
	if isNull(value) {
		return nil
	}
	n, err := s.read(value)
	if err == nil {
		s.total.add(n, sign)
	}
	return err
}

// Step is called by the driver for each row.
func (s *sum) Step(value any) error { return s.add(value, 1) }

// Done is called by the driver for the result.
func (s *sum) Done() (any, error) {
	switch {
	case s.total.count == 0:
		return nil, nil
	case s.mean:
		return spell(divide(s.total.value(), decimal.NewFromInt(s.total.count)))
	}
	return spell(s.total.value())
}

// sumHandle returns the memory that SQLite keeps for one group, or nil if it has none left.
func sumHandle(context *C.sqlite3_context) *cgo.Handle {
	handle := (*cgo.Handle)(C.sqlite3_aggregate_context(context, C.int(unsafe.Sizeof(cgo.Handle(0)))))
	if handle == nil {
		C.sqlite3_result_error_nomem(context)
	} else if *handle == 0 {
		*handle = cgo.NewHandle(&sum{sumFunction: sumFunctions[C.sum_index(context)]})
	}
	return handle
}

func addToSum(context *C.sqlite3_context, arg *C.sqlite3_value, sign int64) {
	var value any
	switch kind := C.sqlite3_value_type(arg); kind {
	case 1: // SQLITE_INTEGER
		value = int64(C.sqlite3_value_int64(arg))
	case 2: // SQLITE_FLOAT
		value = float64(C.sqlite3_value_double(arg))
	case 3, 4: // SQLITE_TEXT and SQLITE_BLOB
		data := C.sqlite3_value_blob(arg)
		if value = C.GoStringN((*C.char)(data), C.sqlite3_value_bytes(arg)); kind == 4 {
			value = append([]byte{}, value.(string)...)
		}
	}
	if handle := sumHandle(context); handle != nil {
		reportError(context, handle.Value().(*sum).add(value, sign))
	}
}

func reportError(context *C.sqlite3_context, err error) {
	if err != nil {
		message := C.CString(err.Error())
		defer C.free(unsafe.Pointer(message))
		C.sqlite3_result_error(context, message, -1)
	}
}

//export hlevmSumStep
func hlevmSumStep(context *C.sqlite3_context, _ C.int, args **C.sqlite3_value) {
	addToSum(context, *args, 1)
}

//export hlevmSumInverse
func hlevmSumInverse(context *C.sqlite3_context, _ C.int, args **C.sqlite3_value) {
	addToSum(context, *args, -1)
}

//export hlevmSumValue
func hlevmSumValue(context *C.sqlite3_context) {
	handle := sumHandle(context)
	if handle == nil {
		return
	}
	result, err := handle.Value().(*sum).Done()
	if text, ok := result.(string); ok {
		C.give_text(context, C.CString(text))
	}
	reportError(context, err)
}

// SQLite calls this once for each group that it began, also after an error.
//
//export hlevmSumFinal
func hlevmSumFinal(context *C.sqlite3_context) {
	if handle := sumHandle(context); handle != nil {
		hlevmSumValue(context)
		handle.Delete()
	}
}
