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
	var resident []float64
	rounds := b.rounds(300)
	samples, err := race(rounds,
		func() (float64, error) {
			took, megabytes, err := b.workshop.greetHost()
			resident = append(resident, megabytes)
			return took, err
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
	b.report(megabytesAtMost(15), "MB", series{"Resident, once started", resident}, series{samples: resident})
	return nil
}

func millisecondsSince(began time.Time) float64 { return time.Since(began).Seconds() * 1000 }

// greetHost starts a host as a browser does, and returns how long it takes to answer and its memory then.
func (w *workshop) greetHost() (took, resident float64, err error) {
	const hello = `{"v":1,"id":1,"op":"hello"}`
	host := exec.Command(w.program("inkveil"), "chrome-extension://"+extension.ChromeID+"/")
	host.Env = append(w.env(), "INKVEIL_HOME="+w.home("inkveil"))
	in, inErr := host.StdinPipe()
	out, outErr := host.StdoutPipe()
	began := time.Now()
	if err := errors.Join(inErr, outErr, host.Start()); err != nil {
		return 0, 0, err
	}
	defer func() { err = errors.Join(err, in.Close(), host.Wait()) }()
	_, writeErr := in.Write(append(binary.NativeEndian.AppendUint32(nil, uint32(len(hello))), hello...))
	_, readErr := io.ReadFull(out, make([]byte, 4))
	if err := errors.Join(writeErr, readErr); err != nil {
		return 0, 0, fmt.Errorf("the host does not answer: %w", err)
	}
	took = millisecondsSince(began)
	resident, err = megabytes(host.Process.Pid, residentNow)
	return took, resident, err
}
