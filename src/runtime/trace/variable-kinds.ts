// The variables that would make the cache useless if they always counted. docs/cache.md lists them all.

/** mutest sets or removes these, so the tests never see the user's values. */
export const replacedVariables = "CI PWD OLDPWD INIT_CWD TMPDIR TMP TEMP MUTEST_*".split(" ");

/** These differ from one shell or CI job to the next. One counts only when the project asks for it by name. */
export const transientVariables = {
  Shell: `_ SHLVL SHELL PATH HOME USER USERNAME LOGNAME HOSTNAME COMPUTERNAME MAIL PS1 PS2 PROMPT PROMPT_COMMAND HISTFILE
    HISTSIZE HISTCONTROL LS_COLORS LSCOLORS LESS PAGER EDITOR VISUAL MANPATH INFOPATH BASH_* ZSH_* STARSHIP_* DIRENV_*`,
  "Terminal and editor": `TERM TERM_* TERMINFO COLORTERM COLORFGBG COLUMNS LINES LC_TERMINAL* TMUX TMUX_* STY WINDOW WINDOWID
    ITERM_* KITTY_* WEZTERM_* ALACRITTY_* GHOSTTY_* KONSOLE_* GNOME_* VTE_* WT_* VSCODE_* GIT_ASKPASS`,
  Login: `SSH_* GPG_* XDG_* DBUS_* DISPLAY WAYLAND_DISPLAY XAUTHORITY SESSION_MANAGER SESSIONNAME SECURITYSESSIONID XPC_*
    __CF* WSL_* INVOCATION_ID JOURNAL_STREAM SYSTEMD_EXEC_PID MEMORY_PRESSURE_*`,
  "Package manager": "NODE COLOR npm_* PNPM_* YARN_* BERRY_* PROJECT_CWD COREPACK_* NVM_* FNM_* VOLTA_*",
  CI: `GITHUB_* RUNNER_* ACTIONS_* ImageVersion CI_* GITLAB_* CIRCLE_* CIRCLECI BUILDKITE* TRAVIS* BITBUCKET_* TEAMCITY_*
    JENKINS_* HUDSON_* JOB_NAME JOB_URL NODE_NAME EXECUTOR_NUMBER WORKSPACE GIT_COMMIT GIT_BRANCH BUILD_ID BUILD_NUMBER
    BUILD_TAG BUILD_URL BUILD_BUILD* BUILD_SOURCE* AGENT_* SYSTEM_* TF_BUILD`,
};

function matcherOf(names: string[]): (name: string) => boolean {
  const pattern = new RegExp(`^(${names.join("|").replaceAll("*", ".*")})$`, "i");
  return (name) => pattern.test(name);
}

export const isReplaced = matcherOf(replacedVariables);
export const isTransient = matcherOf(
  Object.values(transientVariables).flatMap((names) => names.split(/\s+/)),
);
