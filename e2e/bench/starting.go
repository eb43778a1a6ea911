package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"time"

	"inkveil/extension"
)

// starting times the host until it answers, and an empty program until it ends.
func (b *bench) starting() error {
	var resident, own []float64
	samples, err := race(b.rounds(300),
		func() (float64, error) {
			g, err := b.workshop.greetHost()
			resident, own = append(resident, g.resident), append(own, g.own)
			return g.took, err
		},
		func() (float64, error) {
			began := time.Now()
			err := exec.Command(b.workshop.program("empty")).Run()
			return millisecondsSince(began), err
		})
	if err != nil {
		return err
	}
	b.report(times(5), "ms", series{"Starting", samples[0]}, series{"empty program", samples[1]})
	b.report(megabytesAtMost(15), "MB", series{"Resident, once started", resident}, series{"of which not the program's file", own})
	return nil
}

func millisecondsSince(began time.Time) float64 { return time.Since(began).Seconds() * 1000 }

// A greeting is how long a host took to answer, and its memory then.
type greeting struct{ took, resident, own float64 }

// greetHost starts a host as a browser does.
func (w *workshop) greetHost() (g greeting, err error) {
	const hello = `{"v":1,"id":1,"op":"hello"}`
	host := exec.Command(w.program("inkveil"), "chrome-extension://"+extension.ChromeID+"/")
	host.Env = append(w.env(), "INKVEIL_HOME="+w.home("inkveil"))
	in, inErr := host.StdinPipe()
	out, outErr := host.StdoutPipe()
	began := time.Now()
	if err := errors.Join(inErr, outErr, host.Start()); err != nil {
		return g, err
	}
	defer func() { err = errors.Join(err, in.Close(), host.Wait()) }()
	_, writeErr := in.Write(append(binary.NativeEndian.AppendUint32(nil, uint32(len(hello))), hello...))
	_, readErr := io.ReadFull(out, make([]byte, 4))
	if err := errors.Join(writeErr, readErr); err != nil {
		return g, fmt.Errorf("the host does not answer: %w", err)
	}
	took := millisecondsSince(began)
	resident, residentErr := megabytes(host.Process.Pid, residentNow)
	own, ownErr := megabytes(host.Process.Pid, residentOwn)
	return greeting{took, resident, own}, errors.Join(residentErr, ownErr)
}
