package installer

import (
	"errors"

	winreg "golang.org/x/sys/windows/registry"
)

type currentUser struct{}

func userRegistry() registry { return currentUser{} }

func (currentUser) get(key string) (string, error) {
	k, err := winreg.OpenKey(winreg.CURRENT_USER, key, winreg.QUERY_VALUE)
	if err != nil {
		return "", unlessMissing(err)
	}
	defer k.Close()
	value, _, err := k.GetStringValue("")
	return value, unlessMissing(err)
}

func (currentUser) set(key, value string) error {
	k, _, err := winreg.CreateKey(winreg.CURRENT_USER, key, winreg.SET_VALUE)
	if err != nil {
		return err
	}
	defer k.Close()
	return k.SetStringValue("", value)
}

func (currentUser) remove(key string) error {
	return unlessMissing(winreg.DeleteKey(winreg.CURRENT_USER, key))
}

func unlessMissing(err error) error {
	if errors.Is(err, winreg.ErrNotExist) {
		return nil
	}
	return err
}
