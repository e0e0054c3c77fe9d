from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from budgets.access import api, views
from budgets.access.signing_in import SignInForm

pages = [
    path("sign-in/", LoginView.as_view(template_name="access/sign_in.html", form_class=SignInForm), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    # The sign-in page carries this switch.
    path("language/", views.language, name="language"),
    path("setup/<str:token>/", views.setup, name="setup"),
    path("laboratory/", views.laboratory, name="laboratory"),
    path("users/", views.users, name="users"),
    path("users/new/", views.new_user, name="new-user"),
    path("users/new-service/", views.new_service_account, name="new-service-account"),
    path("users/<int:pk>/", views.account, name="account"),
    path("users/<int:pk>/edit/", views.edit_user, name="edit-user"),
    path("users/<int:pk>/password/", views.password, name="password"),
    path("audit/", views.audit_trail, name="audit"),
]
routes = [
    path("laboratory/", api.LaboratoryDetail.as_view(), name="laboratory"),
    path("laboratory/logo/", api.Logo.as_view(), name="logo"),
    path("me/", api.Me.as_view(), name="me"),
    path("users/", api.Users.as_view(), name="users"),
    path("users/<int:pk>/", api.UserDetail.as_view(), name="user"),
    path("users/<int:pk>/password/", api.Password.as_view(), name="password"),
    path("users/<int:pk>/tokens/", api.Tokens.as_view(), name="tokens"),
    path("users/<int:pk>/tokens/<slug:key>/revoke/", api.RevokeToken.as_view(), name="revoke-token"),
    path("audit/", api.Trail.as_view(), name="audit"),
]
