package host

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"time"
)

// Probe starts cmd as a browser would start a host, and has it check its keychain.
func Probe(ctx context.Context, cmd *exec.Cmd) (Hello, error) {
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return Hello{}, err
	}
	if err := cmd.Start(); err != nil {
		return Hello{}, fmt.Errorf("cannot start the host: %w", err)
	}
	stop := context.AfterFunc(ctx, func() { _ = out.Close() })
	defer func() {
		stop()
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}()

	deadline := defaultDeadline
	if end, ok := ctx.Deadline(); ok {
		deadline = time.Until(end) * 3 / 4
	}
	check := fmt.Appendf(newFrame(0), `{"v":%d,"id":1,"op":"check","deadline":%d}`, Protocol, deadline.Milliseconds())
	if err := writeFrame(in, check); err != nil {
		return Hello{}, fmt.Errorf("the host does not read its input: %w", err)
	}
	frame, err := readFrame(out)
	if ctx.Err() != nil {
		return Hello{}, errors.New("the host did not answer in time")
	}
	var answer struct {
		Hello
		Error *protocolError `json:"error"`
	}
	if err != nil || json.Unmarshal(frame, &answer) != nil {
		return Hello{}, errors.New("the host did not answer with a message")
	}
	if answer.Error != nil {
		return Hello{}, answer.Error
	}
	return answer.Hello, nil
}
