"""The toolbox's right-click entry rests on Processing's internals, and must never stop us."""

from blackspot.ui.modeller import add_toolbox_action


def test_the_entry_needs_only_the_calls_that_every_release_has(plugin, monkeypatch):
    from processing.gui import ProviderActions

    entries = []

    class LaterMenu:
        registerProviderContextMenuActions = staticmethod(entries.extend)
        deregisterProviderContextMenuActions = staticmethod(lambda gone: entries.remove(*gone))

    monkeypatch.setattr(ProviderActions, "ProviderContextMenuActions", LaterMenu)
    remove = add_toolbox_action(plugin.provider)
    assert [entry.name for entry in entries] == ["Open a copy in the modeller…"]
    remove()
    assert entries == []


def test_a_release_without_those_calls_goes_without_the_entry(plugin, monkeypatch):
    from processing.gui.ProviderActions import ProviderContextMenuActions as Menu

    before = list(Menu.actions)
    monkeypatch.delattr(Menu, "registerProviderContextMenuActions")
    add_toolbox_action(plugin.provider)()
    assert Menu.actions == before
