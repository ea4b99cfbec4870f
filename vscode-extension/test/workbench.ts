import { setTimeout as pause } from "node:timers/promises";
import type { Locator, Page } from "playwright-core";

/** Only a failing test waits this long, in milliseconds. */
export const PATIENCE = 180_000;

/** The bound on a step inside `retry`. */
export const ATTEMPT = { timeout: 20_000 };

/** A VS Code window, worked by keyboard and mouse. */
export class Workbench {
  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {}

  /** The first editor group, which holds the grammar. */
  get editor(): Locator {
    return this.page.locator(".editor-group-container").first();
  }

  /** The lines of the editor beside the grammar. */
  get beside(): Locator {
    return this.page.locator(".editor-group-container").nth(1).locator(".view-lines");
  }

  get statusBar(): Locator {
    return this.page.locator(".part.statusbar");
  }

  get hover(): Locator {
    return this.page.locator(".monaco-hover:visible");
  }

  notification(text: string): Locator {
    return this.page.locator(".notification-list-item-message", { hasText: text }).first();
  }

  async run(command: string): Promise<void> {
    await this.retry(async () => {
      await this.quickOpen(`>${command}`);
      const row = this.page.locator(".quick-input-list .label-name");
      await row.getByText(command, { exact: true }).first().click(ATTEMPT);
    });
  }

  /** Opens a file of the workspace, and puts the focus in its text. */
  async open(name: string): Promise<void> {
    await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
    await this.editor.locator(".tab.active", { hasText: name }).waitFor();
    await this.editor.locator(".monaco-editor.focused").waitFor();
  }

  /** Lines and columns count from 1. */
  async goTo(line: number, column: number): Promise<void> {
    await this.retry(async () => {
      await this.quickOpen(`:${line}:${column}`);
      await this.page.keyboard.press("Enter");
      await this.statusBar.getByText(`Ln ${line}, Col ${column}`, { exact: true }).waitFor(ATTEMPT);
    });
  }

  async select(line: number, column: number, length: number): Promise<void> {
    await this.goTo(line, 1);
    for (let at = 1; at < column + length; at++) {
      await this.page.keyboard.press(at < column ? "ArrowRight" : "Shift+ArrowRight");
    }
  }

  /** Picks from the code actions at the cursor. */
  async applyAction(title: string | RegExp): Promise<void> {
    const row = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    await this.retry(async () => {
      await this.run("Quick Fix...");
      // The menu ignores the mouse until it has moved.
      await row.hover({ force: true, ...ATTEMPT });
      await row.click(ATTEMPT);
    });
  }

  async showHover(text: string | RegExp): Promise<void> {
    await this.retry(async () => {
      await this.run("Show or Focus Hover");
      await this.hover.filter({ hasText: text }).waitFor(ATTEMPT);
    });
  }

  /** Repeats steps that an event can undo, as a new diagnostic closes a menu. */
  async retry(steps: () => Promise<void>): Promise<void> {
    const deadline = Date.now() + PATIENCE;
    for (;;) {
      try {
        await steps();
        return;
      } catch (error) {
        if (Date.now() > deadline) {
          throw error;
        }
        await pause(250);
      }
    }
  }

  private async quickOpen(text: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    if (await input.isVisible()) {
      await this.page.keyboard.press("Escape");
    }
    await this.page.keyboard.press("F1");
    await input.fill(text, ATTEMPT);
  }
}
