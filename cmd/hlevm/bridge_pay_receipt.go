package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/internal/payreceipt"
)

var notInFileNames = regexp.MustCompile(`[^\pL\pN_.-]+`)

func receiptFlag() cli.Flag {
	return &cli.StringFlag{Name: "receipt", DefaultText: "beside the list, and named after it", Usage: "write a list's receipt, a CSV, to `FILE`"}
}

// newReceiptFile returns the file that --receipt names, or else one beside the command's
// first file, with a suffix to that name.
func newReceiptFile(c *cli.Context, suffix string) (payreceipt.File, error) {
	list, path := c.Args().First(), c.String("receipt")
	if path == "" {
		// A name such as /dev/stdin may stand for a plain file elsewhere, but /dev/shm is an ordinary folder.
		isDevice := strings.HasPrefix(list, "/dev/") && !strings.HasPrefix(list, "/dev/shm/")
		if info, err := os.Stat(list); err != nil || !info.Mode().IsRegular() || isDevice {
			return payreceipt.File{}, usagef("the list is no plain file that a receipt could lie beside: give --receipt PATH")
		}
		path = strings.TrimSuffix(list, filepath.Ext(list)) + suffix + ".receipt.csv"
	}
	return payreceipt.At(path)
}

type confirmPayFunc = func(*bridge.PayPlan) error

// payAndReport runs pay, and keeps the receipt's file true before and after it.
func payAndReport(s *signing, file payreceipt.File, progress *payProgress, confirm confirmPayFunc, pay func(confirmPayFunc) (bridge.PayReceipt, error)) error {
	var confirmed, declined bool
	receipt, err := pay(func(plan *bridge.PayPlan) error {
		progress.clear()
		err := file.CheckHolds(plan.PayReceipt)
		if err == nil {
			err = confirm(plan)
		}
		if err == nil {
			err = file.Write(payreceipt.UnderWay(plan.PayReceipt))
		}
		confirmed, declined = err == nil, err != nil
		return err
	})
	progress.clear()
	if declined || receipt.Rows == nil {
		return err
	}
	if !confirmed {
		logger(s.c).Info(fmt.Sprintf("every row has been sent under id %q: none is paid again", receipt.ID))
	}
	writeErr := file.Write(receipt)
	rows := payStateRows(receipt, bridge.PayPaid, bridge.PayPending, bridge.PayFailed, bridge.PayLost, bridge.PayUnknown, bridge.PayDue)
	if writeErr == nil {
		rows = append(rows, []string{"receipt", file.Path})
	}
	return errors.Join(err, writeErr, s.report(receipt, rows))
}
