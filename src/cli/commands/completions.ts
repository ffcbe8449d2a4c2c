import { Argument, Command } from "commander";
import { PROGRAMS } from "../../anusplin/registry.ts";
import { CLASSIC_OPTIONS } from "../classic.ts";
import { COMMANDS, loadCommand } from "../commands.ts";
import { printLine } from "../print.ts";

const EXAMPLES = `
Examples:
  eval "$(climspline completions bash)"       in ~/.bashrc
  eval "$(climspline completions zsh)"        in ~/.zshrc, after compinit
  climspline completions fish | source        in ~/.config/fish/config.fish`;

export function command(): Command {
  return new Command()
    .addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish"]))
    .addHelpText("after", EXAMPLES).action(async (shell: string) =>
      printLine((shell === "fish" ? fish : bash)(await listFlags(), shell))
    );
}

/** Each command's long flags, with the values of those that have a choice. */
export async function listFlags(): Promise<Record<string, Record<string, string[]>>> {
  const classic = Object.fromEntries(Object.keys(CLASSIC_OPTIONS).map((name) => [`--${name}`, []]));
  const flags: Record<string, Record<string, string[]>> = {
    inspect: { "--ascii": [], "--help": [] },
  };
  for (const [name, summary] of Object.entries(COMMANDS)) {
    if (!summary) continue;
    const { options } = await loadCommand(name);
    flags[name] = {
      ...Object.fromEntries(options.map(({ long, argChoices }) => [long, argChoices ?? []])),
      "--help": [],
    };
  }
  return { ...flags, ...Object.fromEntries(Object.keys(PROGRAMS).map((name) => [name, classic])) };
}

type Flags = Awaited<ReturnType<typeof listFlags>>;

/** The script is static, so completing never waits for climspline to start. */
function bash(flags: Flags, shell: string): string {
  const choices = new Map(
    Object.values(flags).flatMap(Object.entries<string[]>).filter(([, values]) => values.length),
  );
  return `${shell === "zsh" ? "autoload -U +X bashcompinit && bashcompinit\n" : ""}_climspline() {
  local word=\${COMP_WORDS[COMP_CWORD]} name=\${COMP_WORDS[0]##*/} words=
  [ "$name" = climspline ] && name=\${COMP_WORDS[1]}
  case $word in -*) case $name in
${
    Object.entries(flags).map(([name, own]) =>
      `    ${name}) words="${Object.keys(own).join(" ")}" ;;`
    ).join("\n")
  }
  esac ;; esac
  case \${COMP_WORDS[COMP_CWORD-1]##*/} in
    climspline) words="${Object.keys(flags).join(" ")} --help --version" ;;
${[...choices].map(([flag, values]) => `    ${flag}) words="${values.join(" ")}" ;;`).join("\n")}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _climspline climspline ${Object.keys(PROGRAMS).join(" ")}`;
}

function fish(flags: Flags): string {
  return Object.entries(flags).flatMap(([name, own]) => [
    `complete -c climspline -f -n __fish_use_subcommand -a ${name}`,
    ...Object.entries(own).flatMap(([flag, values]) => {
      const option = `-l ${flag.slice(2)}${values.length ? ` -x -a '${values.join(" ")}'` : ""}`;
      return [
        `complete -c climspline -n '__fish_seen_subcommand_from ${name}' ${option}`,
        ...name in PROGRAMS ? [`complete -c ${name} ${option}`] : [],
      ];
    }),
  ]).join("\n");
}
