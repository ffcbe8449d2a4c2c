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

/** `completions`, which prints a script for the shell to read. */
export function command(): Command {
  return new Command()
    .addArgument(new Argument("<shell>").choices(["bash", "zsh", "fish"]))
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(shell: string): Promise<void> {
  const flags = await listFlags();
  printLine(shell === "fish" ? fish(flags) : bash(flags, shell));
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
  const offer = (after: string, words: string[]): string =>
    `    ${after}) words="${words.join(" ")}" ;;`;
  const flagCases = Object.entries(flags).map(([name, own]) => offer(name, Object.keys(own)));
  const valueCases = [...choices].map(([flag, values]) => offer(flag, values));
  const preamble = shell === "zsh" ? "autoload -U +X bashcompinit && bashcompinit\n" : "";
  return `${preamble}_climspline() {
  local word=\${COMP_WORDS[COMP_CWORD]} name=\${COMP_WORDS[0]##*/} words=
  [ "$name" = climspline ] && name=\${COMP_WORDS[1]}
  case $word in -*) case $name in
${flagCases.join("\n")}
  esac ;; esac
  case \${COMP_WORDS[COMP_CWORD-1]##*/} in
    climspline) words="${Object.keys(flags).join(" ")} --help --version" ;;
${valueCases.join("\n")}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _climspline climspline ${Object.keys(PROGRAMS).join(" ")}`;
}

function fish(flags: Flags): string {
  const lines: string[] = [];
  for (const [name, own] of Object.entries(flags)) {
    lines.push(`complete -c climspline -f -n __fish_use_subcommand -a ${name}`);
    for (const [flag, values] of Object.entries(own)) {
      const choices = values.length > 0 ? ` -x -a '${values.join(" ")}'` : "";
      const option = `-l ${flag.slice(2)}${choices}`;
      lines.push(`complete -c climspline -n '__fish_seen_subcommand_from ${name}' ${option}`);
      if (name in PROGRAMS) lines.push(`complete -c ${name} ${option}`);
    }
  }
  return lines.join("\n");
}
