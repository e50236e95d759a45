import threading

from cesura import report_progress
from cesura.framework.tasks import Task, right_of_way


def started(task):
    def work():
        with task.running():
            report_progress(1, 2)

    thread = threading.Thread(target=work)
    thread.start()
    return thread


def test_background_work_waits_for_the_users_action_and_the_action_does_not():
    right_of_way.claim(60)
    try:
        background, action = started(Task(gives_way=True)), started(Task())
        action.join()
        background.join(0.05)
        assert background.is_alive()
    finally:
        right_of_way.release()
    background.join(10)
    assert not background.is_alive()


def test_a_slow_action_does_not_hold_the_background_up_for_good():
    right_of_way.claim(0.01)
    background = started(Task(gives_way=True))
    background.join(10)
    assert not background.is_alive()
