/* waitpid reports exit codes, picks the child that was asked for, and need not block. */
#include "support.h"

int main(void)
{
    int go[2], status;
    MUST(pipe(go) == 0);
    SHOW(waitpid(-1, &status, 0));
    pid_t self = getpid(), slow = spawn();
    if (slow == 0) {
        await_token(go);
        _exit(getppid() == self && getpid() != self ? 256 + 3 : 1);
    }
    pid_t quick = spawn();
    if (quick == 0)
        _exit(255);
    SHOW(waitpid(slow, &status, WNOHANG));
    SHOW(waitpid(self, &status, 0));
    SHOW(waitpid(slow, &status, 0x100));
    finish(quick);
    send_token(go);
    SHOW(wait(&status) == slow);
    SHOW(WEXITSTATUS(status));
    SHOW(waitpid(slow, NULL, WNOHANG));
    return 0;
}
