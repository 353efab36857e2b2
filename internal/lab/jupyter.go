package lab

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"github.com/optlab/optlab/internal/book/assets"
)

// stopTimeout lets Jupyter stop its kernels, which it kills after 5 s.
const stopTimeout = 20 * time.Second

// installGrace is how long an install may outlast a Jupyter that shuts down. If it
// is cut short, the next start goes on from Go's build cache.
const installGrace = 2 * time.Second

// completionTimeout replaces JupyterLab's one second. GoNB first connects to gopls
// 12 s after it starts, and gopls then reads the library.
const completionTimeout = 45 * time.Second

//go:embed jupyter_server_config.py
var pythonConfig []byte

// serve runs Jupyter with settings that are the lab's alone. Those of one run are
// in a folder that is removed afterwards, so two labs can use different libraries.
func (s *session) serve(ctx context.Context) error {
	program := s.jupyter.path
	if s.Hub {
		program = filepath.Join(filepath.Dir(program), "jupyterhub-singleuser")
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("-hub needs the Python package jupyterhub beside JupyterLab: %w", err)
		}
	}
	run, err := s.writeRunFolder()
	defer os.RemoveAll(run)
	if err != nil {
		return fmt.Errorf("writing Jupyter's settings: %w", err)
	}
	env, err := s.environment(run)
	if err != nil {
		return err
	}
	defer s.offerSolver(ctx, run)()
	cmd := exec.CommandContext(ctx, program, s.Jupyter...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.Folder, s.Stdout, s.Stderr
	cmd.Env = append(cmd.Environ(), env...)
	// On Ctrl-C Jupyter would ask a question, so it hears only our SIGTERM.
	detach(cmd)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = stopTimeout

	s.sayf("Starting JupyterLab. Ctrl-C stops it.")
	// The error also covers a browser that Jupyter started and that outlives it.
	if err := s.runJupyter(ctx, cmd, run); ctx.Err() == nil && (cmd.ProcessState == nil || !cmd.ProcessState.Success()) {
		return fmt.Errorf("%s failed: %w", program, err)
	}
	s.sayf("JupyterLab has stopped. Your notebooks are in %s", s.Folder)
	return nil
}

// runJupyter runs cmd, and beside it what can wait until the lab is open.
func (s *session) runJupyter(ctx context.Context, cmd *exec.Cmd, run string) error {
	if err := cmd.Start(); err != nil {
		return err
	}
	serving, served := context.WithCancel(ctx)
	installing, giveUp := context.WithCancel(ctx)
	defer giveUp()
	var beside sync.WaitGroup
	if !s.Hub {
		beside.Go(func() { s.sayAddress(serving, filepath.Join(run, "runtime")) })
	}
	beside.Go(func() { s.installOptional(installing, filepath.Join(run, "bin")) })
	err := cmd.Wait()
	served()
	defer time.AfterFunc(installGrace, giveUp).Stop()
	beside.Wait()
	return err
}

type object = map[string]any

func (s *session) writeRunFolder() (run string, err error) {
	// It is not in the system's temporary folder, which may be cleaned while a lab runs.
	if err := os.MkdirAll(s.cache, 0o755); err != nil {
		return "", err
	}
	if run, err = os.MkdirTemp(s.cache, "run-"); err != nil {
		return "", err
	}
	static := filepath.Join(run, "static")
	for name, content := range map[string]object{
		"kernels/gonb/kernel.json":   s.kernelSpec(run),
		"jupyter_server_config.json": s.serverConfig(static),
		// This extension asks about Jupyter's news, and looks for updates.
		"labconfig/page_config.json": {"disabledExtensions": object{"@jupyterlab/apputils-extension:announcements": true}},
		"labconfig/default_setting_overrides.json": {
			"@jupyterlab/completer-extension:manager": object{"providerTimeout": completionTimeout.Milliseconds()},
		},
	} {
		if err := writeJSON(filepath.Join(run, name), content); err != nil {
			return run, err
		}
	}
	if err := os.WriteFile(filepath.Join(run, "jupyter_server_config.py"), pythonConfig, 0o600); err != nil {
		return run, err
	}
	if err := s.writeTools(filepath.Join(run, "bin")); err != nil || s.assets == "" {
		return run, err
	}
	return run, assets.Copy(filepath.Join(run, assets.JupyterPath), s.assets)
}

func writeJSON(path string, content object) error {
	raw, err := json.MarshalIndent(content, "", " ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, raw, 0o600)
}

func (s *session) serverConfig(static string) object {
	server := object{
		"root_dir":           s.Folder,
		"extra_static_paths": []string{static},
		"allow_root":         os.Geteuid() == 0, // as in WSL or a container; Jupyter refuses otherwise
	}
	app := object{"extension_manager": "readonly"} // the other kind queries a package index
	if !s.Hub {                                    // a Hub gives the address, and does the logging in
		server["ip"] = cmp.Or(s.IP, "127.0.0.1")
		server["log_level"] = "WARN" // the address with its token is still printed
		app["log_level"] = "WARN"
		app["open_browser"] = !s.NoBrowser
		if s.Port != 0 {
			server["port"], server["port_retries"] = s.Port, 0
		}
		if s.page != "" {
			app["default_url"] = "/lab/tree/" + url.PathEscape(s.page)
		}
	}
	return object{"ServerApp": server, "LabApp": app, "MultiKernelManager": object{"default_kernel_name": "gonb"}}
}

// environment points every folder that Jupyter writes away from the user's own.
// What should last, such as the theme and which notebooks are trusted, goes in
// optlab's configuration folder.
func (s *session) environment(run string) ([]string, error) {
	config, err := os.UserConfigDir()
	if err != nil {
		return nil, fmt.Errorf("there is no folder for the lab's settings: %w", err)
	}
	state := filepath.Join(config, "optlab", "jupyter")
	return []string{
		"OPTLAB_DIR=" + s.library,
		"GOWORK=", // the set-up cell makes a workspace of its own
		prepend("PATH", filepath.Join(run, "bin")),
		prepend("JUPYTER_PATH", run),
		prepend("JUPYTER_CONFIG_PATH", run),
		"JUPYTER_RUNTIME_DIR=" + filepath.Join(run, "runtime"),
		"JUPYTER_CONFIG_DIR=" + state,
		"JUPYTER_DATA_DIR=" + filepath.Join(state, "data"),
		"JUPYTERLAB_SETTINGS_DIR=" + filepath.Join(state, "settings"),
		"JUPYTERLAB_WORKSPACES_DIR=" + filepath.Join(state, "workspaces"),
	}, nil
}

func prepend(variable, dir string) string {
	if rest := os.Getenv(variable); rest != "" {
		dir += string(os.PathListSeparator) + rest
	}
	return variable + "=" + dir
}
