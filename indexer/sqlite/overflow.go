package sqlite

/*
// These are declared again for the reason given in packed.go.
typedef struct sqlite3 sqlite3;
typedef struct sqlite3_context sqlite3_context;
typedef struct sqlite3_value sqlite3_value;
int sqlite3_create_function(sqlite3*, const char*, int, int, void*, void(*)(sqlite3_context*, int, sqlite3_value**), void*, void*);
void *sqlite3_user_data(sqlite3_context*);
double sqlite3_value_double(sqlite3_value*);
int sqlite3_value_type(sqlite3_value*);
void sqlite3_result_value(sqlite3_context*, sqlite3_value*);
void sqlite3_result_error(sqlite3_context*, const char*, int);

static void no_overflow(sqlite3_context *context, int count, sqlite3_value **args) {
	enum { sqlite_float = 2 };
	double x = sqlite3_value_type(args[0]) == sqlite_float ? sqlite3_value_double(args[0]) : 0;
	if (x >= 0x1p63 || x <= -0x1p63) {
		sqlite3_result_error(context, sqlite3_user_data(context), -1);
	} else {
		sqlite3_result_value(context, args[0]);
	}
}

static int create_no_overflow(sqlite3 *db, char *message) {
	enum { utf8 = 1, deterministic = 0x800 };
	return sqlite3_create_function(db, "hlevm_no_overflow", 1, utf8 | deterministic, message, no_overflow, 0, 0);
}
*/
import "C"

import "github.com/mattn/go-sqlite3"

var overflowMessage = C.CString(tooLarge("a result").Error())

// registerOverflowCheck adds hlevm_no_overflow, which is hlevm_fits for the result of
// an operation on integers. Every such operation passes through it, so it is in C:
// a call into Go costs many times as much as the operation.
func registerOverflowCheck(conn *sqlite3.SQLiteConn) error {
	if db := handleOf(conn); db != nil {
		return resultError(int(C.create_no_overflow((*C.sqlite3)(db), overflowMessage)))
	}
	return conn.RegisterFunc("hlevm_no_overflow", checkFits, true)
}
